// The body of a function that lists what overlaps in an SVG image, as the browser has laid it out.

const all = (selector) => Array.from(document.querySelectorAll(selector));
const texts = all("text").map((text) => {
  const { x, y, width, height } = text.getBBox();
  // The box of a text includes the space between lines.
  return { name: text.textContent, x, y: y + 2, width, height: height - 4 };
});
const [sheet, ...frames] = all("rect").map((rect) => rect.getBBox());
const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const holds = (a, b) => a.x <= b.x && b.x + b.width <= a.x + a.width && a.y <= b.y && b.y + b.height <= a.y + a.height;

const faults = new Set(texts.length ? [] : ["there is no text"]);
for (const text of texts) {
  if (!holds(sheet, text)) faults.add(`${text.name} is cut off`);
  if (frames.some((frame) => meet(frame, text) && !holds(frame, text))) faults.add(`${text.name} crosses a box`);
  if (texts.some((other) => other !== text && meet(other, text))) faults.add(`${text.name} meets a text`);
}
const insides = frames.map(({ x, y, width, height }) => ({ x: x + 1, y: y + 1, width: width - 2, height: height - 2 }));
for (const path of all("svg > path")) {
  for (let along = path.getTotalLength(); along > 0; along -= 3) {
    const { x, y } = path.getPointAtLength(along);
    const hit = [...texts, ...insides].find((area) => meet(area, { x, y, width: 0, height: 0 }));
    if (hit) faults.add(`a line crosses ${hit.name ?? "a box"}`);
  }
}
return [...faults];
