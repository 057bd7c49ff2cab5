// Panning and zooming. A point of the tree is on the screen at point * scale + (x, y).

const MAX_SCALE = 3;
/** Below this, text is too small to read, and only the tree's shape is drawn. */
const READABLE_SCALE = 0.3;
const COMFORTABLE_SCALE = 0.8;
const SCREEN_MARGIN = 30;

const camera = {
  x: 0,
  y: 0,
  scale: 1,
  width: 0,
  height: 0,

  /** The part of the tree that is on the screen. */
  area() {
    const [left, top] = [-this.x / this.scale, -this.y / this.scale];
    return { left, top, right: left + this.width / this.scale, bottom: top + this.height / this.scale };
  },

  fittingScale({ left, top, right, bottom }) {
    const room = (side) => Math.max(side - 2 * SCREEN_MARGIN, 1);
    return Math.min(room(this.width) / (right - left), room(this.height) / (bottom - top));
  },

  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    drawSoon();
  },

  /** The point of the screen at x and y stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const least = Math.min(this.fittingScale(layout.bounds) / 2, this.scale, 0.5);
    const scale = Math.max(least, Math.min(MAX_SCALE, this.scale * factor));
    const shrink = 1 - scale / this.scale;
    this.scale = scale;
    this.pan((x - this.x) * shrink, (y - this.y) * shrink);
  },

  centre({ left, top, right, bottom }, scale) {
    this.scale = scale;
    this.x = (this.width - (left + right) * scale) / 2;
    this.y = (this.height - (top + bottom) * scale) / 2;
    drawSoon();
  },

  fit() {
    this.centre(layout.bounds, Math.min(this.fittingScale(layout.bounds), 1.4));
  },

  /** The whole tree if that can be read, and otherwise its top. */
  start() {
    this.fit();
    if (this.scale >= 0.5) return;
    Object.assign(this, { scale: COMFORTABLE_SCALE, x: this.width / 2, y: SCREEN_MARGIN });
  },

  /** Shows an area, and those of the others that fit beside it. It moves only if it must. */
  reveal(area, others) {
    const scale = this.scale < READABLE_SCALE ? COMFORTABLE_SCALE : this.scale;
    for (const other of others) {
      const [left, top] = [Math.min(area.left, other.left), Math.min(area.top, other.top)];
      const both = { left, top, right: Math.max(area.right, other.right), bottom: Math.max(area.bottom, other.bottom) };
      if (this.fittingScale(both) >= scale) area = both;
    }
    const seen = this.area();
    const isInside =
      seen.left <= area.left && area.right <= seen.right && seen.top <= area.top && area.bottom <= seen.bottom;
    if (scale !== this.scale || !isInside) this.centre(area, scale);
  },

  /** Follows the wheel, a drag and a pinch. A drag is no click. */
  attach(svg) {
    const resize = () => {
      const { width, height } = svg.getBoundingClientRect();
      this.pan((width - this.width) / 2, (height - this.height) / 2);
      Object.assign(this, { width, height });
    };
    resize();
    new ResizeObserver(resize).observe(svg.parentNode);

    const zoomAt = (factor, { clientX, clientY }) => {
      const { left, top } = svg.getBoundingClientRect();
      this.zoom(factor, clientX - left, clientY - top);
    };
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      zoomAt(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), event);
    };
    svg.addEventListener("wheel", onWheel, { passive: false });

    const pointers = new Map();
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    svg.addEventListener("pointerdown", (event) => event.button === 0 && pointers.set(event.pointerId, event));
    svg.addEventListener("pointermove", (event) => {
      const last = pointers.get(event.pointerId);
      if (!last || (!svg.hasPointerCapture(event.pointerId) && apart(event, last) < 4)) return;
      svg.setPointerCapture(event.pointerId);
      const other = [...pointers.values()].find((pointer) => pointer !== last);
      if (other) zoomAt(apart(event, other) / Math.max(apart(last, other), 1), other);
      else this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      pointers.set(event.pointerId, event);
    });
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, (event) => pointers.delete(event.pointerId));
    }
  },
};
