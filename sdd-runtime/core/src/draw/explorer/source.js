// The source, and the panes of code that are linked to it.

const LINE_HEIGHT = 20;

/** One text node, so that highlights never disturb the reader's selection. */
const sourceText = document.createTextNode(source ?? "");

/** Spans count UTF-8 bytes, and the page counts UTF-16 units. By unit, the byte at which it starts. */
const bytesBefore = new Uint32Array(sourceText.length + 1);
/** In bytes. */
const lineStarts = [0];
for (let unit = 0; unit < sourceText.length; unit++) {
  const code = source.charCodeAt(unit);
  const isSurrogate = code >= 0xd800 && code < 0xe000;
  bytesBefore[unit + 1] = bytesBefore[unit] + (code < 0x80 ? 1 : code < 0x800 || isSurrogate ? 2 : 3);
  if (source[unit] === "\n" || (source[unit] === "\r" && source[unit + 1] !== "\n")) {
    lineStarts.push(bytesBefore[unit + 1]);
  }
}

/** The index of the last of the ascending numbers that is at most `value`. */
function lastUpTo(numbers, value) {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (numbers[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

const unitAt = (byte) => lastUpTo(bytesBefore, byte);
const textOf = ([start, end]) => sourceText.data.slice(unitAt(start), unitAt(end));

/** The span of the line that holds a byte. */
function lineAround(byte) {
  const line = lastUpTo(lineStarts, byte);
  return [lineStarts[line], lineStarts[line + 1] ?? bytesBefore.at(-1)];
}

function placeOf({ span: [start] }) {
  if (source === null) return "";
  const column = Array.from(textOf([lineAround(start)[0], start])).length + 1;
  return ` at ${lastUpTo(lineStarts, start) + 1}:${column}`;
}

function rangeOf([start, end]) {
  const range = new Range();
  range.setStart(sourceText, unitAt(start));
  range.setEnd(sourceText, unitAt(end));
  return range;
}

/** Scrolls one pane, and never the page, unless the part from `top` to `bottom` of the screen is in it. */
function scrollInto(pane, { top, bottom }) {
  const frame = pane.getBoundingClientRect();
  if (top < frame.top || bottom > frame.bottom) pane.scrollTop += top - frame.top - frame.height / 3;
}

/** The node for what the reader has selected in the source, or has clicked on. */
function selectedNode() {
  const selection = getSelection();
  const range = selection.rangeCount ? selection.getRangeAt(0) : null;
  if (range?.startContainer !== sourceText) return null;
  const end = range.endContainer === sourceText ? range.endOffset : sourceText.length;
  const text = source.slice(range.startOffset, end);
  if (text.trim()) {
    const first = end - text.trimStart().length;
    return nodeCovering(bytesBefore[first], bytesBefore[first + text.trim().length]);
  }
  // A caret belongs to the character after it, unless that is blank.
  const caret = range.startOffset;
  const unit = /\S/.test(source[caret] ?? "") ? caret : Math.max(caret - 1, 0);
  return nodeCovering(bytesBefore[unit], bytesBefore[unit] + 1);
}

/** A pane of lines, of which only those in sight have elements. */
class CodePane {
  constructor({ title, lines }) {
    this.lines = lines;
    this.classOf = () => "";
    this.list = element("div", "");
    this.list.style.height = `${lines.length * LINE_HEIGHT}px`;
    this.pane = element("div", "scroll code", this.list);
    this.pane.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.pane);
    byId("texts").append(element("section", "", element("h2", "", title), this.pane));
  }

  draw() {
    const first = Math.max(Math.floor(this.pane.scrollTop / LINE_HEIGHT) - 10, 0);
    const inSight = this.lines.slice(first, first + Math.ceil(innerHeight / LINE_HEIGHT) + 20);
    const rows = inSight.map(([text, offset]) => {
      if (offset === null) return element("div", "line", text);
      const row = element("div", `line ${this.classOf(offset)}`, text);
      row.dataset.offset = offset;
      return row;
    });
    this.list.style.paddingTop = `${first * LINE_HEIGHT}px`;
    this.list.replaceChildren(...rows);
  }

  /** Marks the lines that came from a span, and more faintly those from its line of the source. */
  mark(current, near) {
    const isIn = (span, offset) => span && offset !== null && span[0] <= offset && offset < span[1];
    this.classOf = (offset) => (isIn(current, offset) ? "current" : isIn(near, offset) ? "near" : "");
    const { scrollTop, clientHeight } = this.pane;
    const inSight = this.lines.slice(scrollTop / LINE_HEIGHT, Math.ceil((scrollTop + clientHeight) / LINE_HEIGHT));
    for (const span of [current, near]) {
      const isMarked = ([, offset]) => isIn(span, offset);
      const first = this.lines.findIndex(isMarked);
      if (first < 0) continue;
      if (!inSight.some(isMarked)) this.pane.scrollTop = first * LINE_HEIGHT - clientHeight / 3;
      break;
    }
    this.draw();
  }
}

const codePanes = panes.map((pane) => new CodePane(pane));

function markTexts({ scrollSource }) {
  const node = state.instance?.node ?? state.node;
  const near = node && lineAround(state.offset ?? node.span[0]);
  const current = state.offset === null ? node?.span : [state.offset, state.offset + 1];
  for (const pane of codePanes) pane.mark(current, near);

  const others = (state.instance?.inputs ?? []).slice(0, MAX_EDGES).filter((input) => input.node !== node);
  const spans = {
    near: state.offset !== null ? [near] : state.instance ? [state.instance.appliedAt.span] : [],
    current: node ? [node.span] : [],
    input: others.map((input) => input.node.span),
  };
  // An older browser shows no highlights in the source.
  for (const [name, marked] of Object.entries(spans)) CSS.highlights?.set(name, new Highlight(...marked.map(rangeOf)));
  if (node && scrollSource && sourceText.length) {
    const start = Math.min(node.span[0], bytesBefore.at(-1) - 1);
    scrollInto(byId("source"), rangeOf([start, start + 1]).getBoundingClientRect());
  }
}
