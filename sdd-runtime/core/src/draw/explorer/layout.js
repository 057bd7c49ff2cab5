// Where everything stands. Folding changes that, so the page lays the tree out itself.

const CHIP_HEIGHT = 22;
const CHIP_PITCH = 25;
const CHIP_COLUMNS = 22;
/** For the name of an action, which has no value beside it. */
const ACTION_COLUMNS = 32;
const NODE_SPACE = 26;
const ROW_SPACE = 50;
const FOLD_HEIGHT = 14;

/** Measures text in the font that the style sheet and the reader's machine give an element of the tree. */
function ruler(groupClass, textClass) {
  const sample = svgElement("text", { class: textClass });
  const group = svgElement("g", { class: "nonterminal" }, svgElement("g", { class: groupClass }, sample));
  byId("nodes").append(group);
  const { fontStyle, fontWeight, fontSize, fontFamily } = getComputedStyle(sample);
  const context = document.createElement("canvas").getContext("2d");
  context.font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
  group.remove();
  // Measuring is slow, and ASCII characters hardly change each other's width.
  const advances = Array.from({ length: 127 }, (_, code) => context.measureText(String.fromCharCode(code)).width);
  return (text) => {
    if (!/^[ -~]*$/.test(text)) return context.measureText(text).width;
    let width = 0;
    for (let place = 0; place < text.length; place++) width += advances[text.charCodeAt(place)];
    return width;
  };
}

const widthOf = { symbol: ruler("symbol", "name"), step: ruler("chip", "step"), code: ruler("chip", ""), fold: ruler("fold", "") };

const layout = {
  /** The nodes that no fold hides, in preorder. */
  open: [],
  bounds: { left: 0, top: 0, right: 0, bottom: 0 },
};

function chipText(instance) {
  const value = instance.value === null ? "" : ` = ${shorten(instance.value, CHIP_COLUMNS)}`;
  const name = shorten(instance.name, instance.kind === "action" ? ACTION_COLUMNS : CHIP_COLUMNS);
  return { step: `${instance.step ?? ""} `, name, value };
}

const chipLength = ({ step, name, value }) => widthOf.step(step) + widthOf.code(name + value);

/** A node's box, from the top of its symbol: inherited attributes on the left, all others on the right. */
function measure(node) {
  const shown = node.instances.filter(isShown);
  const lexeme = node.lexeme && !shown.length ? shorten(node.lexeme, CHIP_COLUMNS) : "";
  // An italic letter leans out of its width.
  const half = Math.max(widthOf.symbol(node.symbol), widthOf.code(lexeme), 10) / 2 + 7;
  const chips = new Map();
  const stack = (column, side) => {
    const widths = column.map(chipText).map(chipLength);
    const width = widths.reduce((a, b) => Math.max(a, b), 0) + 12;
    column.forEach((instance, place) => {
      const x = side < 0 ? -half - 4 - width : half + 4;
      chips.set(instance, { x, y: place * CHIP_PITCH, width, side, first: !place, last: place === column.length - 1 });
    });
    return column.length ? half + 4 + width : half;
  };
  const inherited = shown.filter((instance) => instance.kind === "inherited");
  const others = shown.filter((instance) => instance.kind !== "inherited");
  const symbolHeight = CHIP_HEIGHT + (lexeme ? 16 : 0);
  const foot = symbolHeight + (node.children.length ? FOLD_HEIGHT + 2 : 0);
  const stackHeight = CHIP_HEIGHT + CHIP_PITCH * (Math.max(inherited.length, others.length) - 1);
  const [left, right, height] = [stack(inherited, -1), stack(others, 1), Math.max(foot, stackHeight)];
  return { left, right, height, half, symbolHeight, foot, stackHeight, lexeme, chips };
}

/**
 * Moves the outline `next` clear of `joined`, and gives their union and the distance moved. An
 * outline is the left and right edge of each row less `shift`, the deepest row first.
 */
function joinOutlines(joined, next) {
  const shared = Math.min(joined.rows.length, next.rows.length);
  let distance = -Infinity;
  for (let row = 1; row <= shared; row++) {
    const overlap = joined.rows.at(-row)[1] + joined.shift - next.rows.at(-row)[0] - next.shift;
    distance = Math.max(distance, overlap + NODE_SPACE);
  }
  next.shift += distance;
  const [kept, other, side] = next.rows.length > joined.rows.length ? [next, joined, 0] : [joined, next, 1];
  for (let row = 1; row <= shared; row++) {
    kept.rows.at(-row)[side] = other.rows.at(-row)[side] + other.shift - kept.shift;
  }
  return [kept, distance];
}

/** Sets each child's x relative to the node, and gives their outline. */
function placeChildren({ children }) {
  let outline = children[0].outline;
  children[0].x = 0;
  for (const child of children.slice(1)) [outline, child.x] = joinOutlines(outline, child.outline);
  // A leaf between two wide subtrees would cling to the left one.
  for (let place = children.length - 2; place > 0; place--) {
    const [before, leaf, after] = children.slice(place - 1, place + 2);
    const limit = after.x - after.box.left - NODE_SPACE - leaf.box.right;
    if (!leaf.children.length) leaf.x = Math.max(leaf.x, Math.min(limit, (before.x + after.x) / 2));
  }
  const middle = children.at(-1).x / 2;
  for (const child of children) child.x -= middle;
  outline.shift -= middle;
  return outline;
}

/** A tidy tree (Reingold and Tilford), in linear time and without recursion. */
function layOut() {
  for (const node of layout.open) node.isOpen = false;
  const open = (layout.open = []);
  const heights = [];
  for (let id = 0; id < nodes.length; id += nodes[id].folded ? nodes[id].size : 1) {
    const node = nodes[id];
    node.isOpen = true;
    node.box ??= measure(node);
    node.depth = node.parent ? node.parent.depth + 1 : 0;
    heights[node.depth] = Math.max(heights[node.depth] ?? 0, node.box.height);
    open.push(node);
  }
  for (let place = open.length - 1; place >= 0; place--) {
    const node = open[place];
    const outline = node.folded || !node.children.length ? { rows: [], shift: 0 } : placeChildren(node);
    outline.rows.push([-node.box.left - outline.shift, node.box.right - outline.shift]);
    node.outline = outline;
  }
  const tops = [0];
  for (const height of heights) tops.push(tops.at(-1) + height + ROW_SPACE);
  const bounds = (layout.bounds = { left: 0, top: 0, right: 0, bottom: tops.at(-1) - ROW_SPACE });
  for (const node of open) {
    node.x = node.parent ? node.parent.x + node.x : 0;
    node.y = tops[node.depth];
    node.floor = node.y + heights[node.depth];
    bounds.left = Math.min(bounds.left, node.x - node.box.left);
    bounds.right = Math.max(bounds.right, node.x + node.box.right);
  }
}

const nodeArea = ({ x, y, box }) => ({ left: x - box.left, top: y, right: x + box.right, bottom: y + box.height });

/** Where an instance's chip is, unless it is hidden or folded away. */
function chipArea(instance) {
  const { node } = instance;
  const chip = node.isOpen && node.box.chips.get(instance);
  if (!chip) return null;
  const [left, top] = [node.x + chip.x, node.y + chip.y];
  return { left, top, right: left + chip.width, bottom: top + CHIP_HEIGHT, chip };
}

/**
 * The way from a chip to the top of its row, or if `down` is 1 to the bottom. It is four points: the
 * chip's edge, a corner, the corner's end, and the way out.
 */
function wayOut({ left, top, right, bottom, chip }, down, lean, mouth) {
  if (down > 0 ? chip.last : chip.first) {
    const start = [(left + right) / 2 + lean, down > 0 ? bottom : top];
    return [start, start, start, [start[0], mouth]];
  }
  // The rest of its stack is in the way, so it goes round by the outer side.
  const [x, y] = [chip.side < 0 ? left : right, (top + bottom) / 2];
  const lane = x + chip.side * 18;
  return [[x, y], [lane, y], [lane, y + down * 12], [lane, mouth]];
}

/** The curve from an input to its reader, unless one of them cannot be seen. */
function edgePath(input, reader) {
  const [from, to] = [chipArea(input), chipArea(reader)];
  if (!from || !to) return null;
  const isOneNode = input.node === reader.node;
  if (isOneNode && !(from.chip.last && to.chip.last && from.chip.side !== to.chip.side)) {
    // Between the stacks an edge runs under the symbol, and within one it loops outside.
    const outwards = from.chip.side === to.chip.side ? 1 : -1;
    const [start, finish] = [from, to].map(({ left, top, right, bottom, chip }) => {
      const [x, y] = [chip.side * outwards < 0 ? left : right, (top + bottom) / 2];
      return [[x, y], [x + chip.side * outwards * 26, y]];
    });
    return `M${start[0]}C${start[1]} ${finish[1]} ${finish[0]}`;
  }
  // Within a row an edge arches: below its own node, and above siblings.
  const rise = Math.sign(reader.node.depth - input.node.depth);
  const [leaves, enters] = rise ? [rise, -rise] : isOneNode ? [1, 1] : [-1, -1];
  // Ends lean towards each other, and an arch's the most, so that arrowheads stay apart.
  const lean = Math.max(-1, Math.min(1, (to.left - from.left) / 100)) * (rise ? 6 : 18);
  const mouth = ({ node }, down) => (down < 0 ? node.y : node.y + node.box.stackHeight);
  const out = wayOut(from, leaves, lean, mouth(input, leaves));
  const into = wayOut(to, enters, -lean, mouth(reader, enters));
  const reach = rise ? Math.abs(into[3][1] - out[3][1]) / 2 : 30;
  const pull = ([x, y], down) => [x, y + down * reach];
  const bend = `C${pull(out[3], leaves)} ${pull(into[3], enters)} ${into[3]}`;
  // A piece of no length would turn the arrowhead.
  const tail = (into[2][1] === into[3][1] ? "" : `L${into[2]}`) + (into[0] === into[1] ? "" : `Q${into[1]} ${into[0]}`);
  return `M${out[0]}Q${out[1]} ${out[2]}L${out[3]}${bend}${tail}`;
}
