// The body of a function that measures an explorer page, in milliseconds. An action's figure is the
// median time from one frame to the next while it is done once a frame, so 17 is the screen's pace.

const press = (key, shiftKey) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true }));
const pace = async (action) => {
  const times = [];
  for (let count = 0; count < 31; count++) {
    const start = performance.now();
    action(count);
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  return Math.round(times.sort((a, b) => a - b)[15]);
};
return {
  load: Math.round(performance.getEntriesByType("navigation")[0].loadEventEnd),
  step: await pace(() => press("ArrowLeft")),
  pan: await pace((count) => press(count % 8 < 4 ? "ArrowLeft" : "ArrowRight", true)),
  layOut: await pace(() => document.getElementById("unfold").click()),
  zoomWholeTree: await pace((count) => press(count % 2 ? "+" : "0")),
};
