// Draws the tree. Only what is on the screen has elements, so a frame's cost hardly grows with the tree.

/** An instance that reads a long list has this many edges drawn. */
const MAX_EDGES = 200;

/** By node, its element and those of its chips. */
const drawn = new Map();
let frameIsDue = false;
let edgesAreStale = true;

/** Holds a text to the length that was measured, whatever zooming and hinting do to its font. */
const fittedTo = (length) => ({ textLength: Math.max(length, 1), lengthAdjust: "spacingAndGlyphs" });

function chipElement(instance, { x, y, width }) {
  const texts = chipText(instance);
  const parts = Object.entries(texts).map(([part, text]) => svgElement("tspan", { class: part }, text));
  return svgElement(
    "g",
    { class: `chip ${instance.on_cycle ? "cycle" : instance.kind}`, "data-instance": instance.id },
    svgElement("rect", { x, y, width, height: CHIP_HEIGHT, rx: 5 }),
    svgElement("text", { x: x + 6, y: y + CHIP_HEIGHT / 2, ...fittedTo(chipLength(texts)) }, ...parts),
  );
}

function foldElement(node) {
  const text = node.folded ? `+${node.size - 1}` : "−";
  const [y, width] = [node.box.symbolHeight + 2, Math.min(8 + widthOf.fold(text), 2 * node.box.half + 6)];
  return svgElement(
    "g",
    { class: "fold" },
    svgElement("title", {}, node.folded ? `Unfold ${node.size - 1} nodes` : "Fold"),
    svgElement("rect", { x: -width / 2, y, width, height: FOLD_HEIGHT, rx: 4 }),
    svgElement("text", { y: y + FOLD_HEIGHT / 2, ...fittedTo(Math.min(widthOf.fold(text), width - 2)) }, text),
  );
}

function nodeElements(node) {
  const { half, symbolHeight, lexeme } = node.box;
  const symbol = svgElement(
    "g",
    { class: "symbol" },
    svgElement("rect", { x: -half, width: 2 * half, height: symbolHeight, rx: 5 }),
    svgElement("text", { class: "name", y: CHIP_HEIGHT / 2, ...fittedTo(widthOf.symbol(node.symbol)) }, node.symbol),
  );
  const below = { class: "lexeme", y: CHIP_HEIGHT + 7, ...fittedTo(widthOf.code(lexeme)) };
  if (lexeme) symbol.append(svgElement("text", below, lexeme));
  const place = { "data-node": node.id, transform: `translate(${node.x} ${node.y})` };
  const group = svgElement("g", { class: node.folded ? `${node.kind} folded` : node.kind, ...place }, symbol);
  if (node.children.length) group.append(foldElement(node));
  const chips = Array.from(node.box.chips, ([instance, chip]) => [instance, chipElement(instance, chip)]);
  for (const [, chip] of chips) group.append(chip);
  return { group, chips };
}

/** The edges of the tree that cross the screen. From afar, those shorter than a pixel or two are joined up. */
function branchesPath(area) {
  const pixel = 1 / camera.scale;
  const pieces = new Set();
  const snap = (value) => (camera.scale < READABLE_SCALE ? Math.round(value / pixel / 2) * pixel * 2 : value);
  for (const { x, y, parent } of layout.open) {
    if (!parent || y < area.top || parent.y > area.bottom) continue;
    if (Math.max(x, parent.x) < area.left || Math.min(x, parent.x) > area.right) continue;
    // Dashing a line costs time in proportion to its length, so it ends at the screen's sides.
    const point = (along, height) => {
      const inside = Math.max(area.left - pixel, Math.min(area.right + pixel, along));
      const slope = inside === along ? 0 : (y - parent.floor) / (x - parent.x);
      return `${snap(inside)} ${snap(height + (inside - along) * slope)}`;
    };
    const fork = `${snap(parent.x)} ${snap(parent.floor)}`;
    pieces.add(`M${snap(parent.x)} ${snap(parent.y + parent.box.foot)}L${fork}`);
    pieces.add(`M${point(parent.x, parent.floor)}L${point(x, y)}`);
  }
  return [...pieces].join("");
}

function drawNodes(area) {
  const isSeen = ({ x, y, box }) =>
    y <= area.bottom && y + box.height >= area.top && x - box.left <= area.right && x + box.right >= area.left;
  const seen = new Set(camera.scale < READABLE_SCALE ? [] : layout.open.filter(isSeen));
  for (const [node, { group }] of drawn) {
    if (seen.has(node)) continue;
    group.remove();
    drawn.delete(node);
    edgesAreStale = true;
  }
  for (const node of seen) {
    if (drawn.has(node)) continue;
    drawn.set(node, nodeElements(node));
    byId("nodes").append(drawn.get(node).group);
    edgesAreStale = true;
  }
}

/** Marks what is computed, what is explained and what that has read. */
function paint() {
  const inputs = new Set(state.instance?.inputs);
  const faint = [];
  for (const [node, { group, chips }] of drawn) {
    group.classList.toggle("selected", node === state.node);
    group.classList.toggle("applied", node === state.instance?.appliedAt);
    for (const [instance, chip] of chips) {
      chip.classList.toggle("pending", isPending(instance));
      chip.classList.toggle("current", instance === state.instance);
      chip.classList.toggle("input", inputs.has(instance));
      if (!byId("all-edges").checked) continue;
      // An edge is drawn with its reader, or with its input if the reader is off the screen.
      for (const input of instance.inputs.slice(0, MAX_EDGES)) faint.push([input, instance]);
      for (const reader of instance.readers.slice(0, MAX_EDGES)) {
        if (!drawn.has(reader.node)) faint.push([instance, reader]);
      }
    }
  }
  const draw = (layer, pairs) => {
    layer.replaceChildren();
    for (const d of pairs.map((pair) => edgePath(...pair))) if (d) layer.append(svgElement("path", { d }));
  };
  draw(byId("edges"), faint.filter(([, reader]) => !isPending(reader) && reader !== state.instance));
  draw(byId("lit-edges"), [...inputs].slice(0, MAX_EDGES).map((input) => [input, state.instance]));
}

function drawTree() {
  const [area, isFar] = [camera.area(), camera.scale < READABLE_SCALE];
  byId("world").setAttribute("transform", `translate(${camera.x} ${camera.y}) scale(${camera.scale})`);
  byId("tree").classList.toggle("far", isFar);
  byId("branches").setAttribute("d", branchesPath(area));
  byId("branches").style.strokeWidth = isFar ? 1 / camera.scale : "";
  drawNodes(area);
  if (edgesAreStale) paint();
  edgesAreStale = false;

  // From afar, a dot shows where the reader is.
  const here = state.instance?.node ?? state.node;
  const [cx, cy, r] = isFar && here?.isOpen ? [here.x, here.y, 6 / camera.scale] : [0, 0, 0];
  for (const [name, value] of Object.entries({ cx, cy, r })) byId("beacon").setAttribute(name, value);

  const folded = nodes.length - layout.open.length;
  const notices = [folded && `${folded} of ${nodes.length} nodes are folded away.`, isFar && "Zoom in to read."];
  byId("notice").textContent = notices.filter(Boolean).join(" ");
}

function drawSoon() {
  if (frameIsDue) return;
  frameIsDue = true;
  requestAnimationFrame(() => {
    frameIsDue = false;
    drawTree();
  });
}

function repaint() {
  edgesAreStale = true;
  drawSoon();
}

/** Lays the tree out again. The node `pivot` keeps its place on the screen. */
function rearrange(pivot = nodes[0]) {
  const [wasOpen, x, y] = [pivot.isOpen, pivot.x, pivot.y];
  layOut();
  if (wasOpen && pivot.isOpen) camera.pan((x - pivot.x) * camera.scale, (y - pivot.y) * camera.scale);
  drawn.clear();
  byId("nodes").replaceChildren();
  repaint();
}
