// What the reader can do.

/** With more instances, only the edges of the one that is explained are drawn at first. */
const ALL_EDGES_UP_TO = 60;
const PAN_STEP = 80;

let player = null;

/** Explains an instance or a node, or nothing, in every pane. */
function select({ instance = null, node = null, offset = null, scrollSource = true }) {
  Object.assign(state, { instance, node, offset });
  const here = instance?.node ?? node;
  if (here) {
    const inputs = (instance?.inputs ?? []).slice(0, MAX_EDGES);
    if (unfoldAbove([here, ...inputs.map((input) => input.node)])) rearrange(here);
    camera.reveal((instance && chipArea(instance)) ?? nodeArea(here), inputs.map(chipArea).filter(Boolean));
  }
  byId("slider").value = state.step;
  byId("counter").textContent = `${state.step} / ${order.length}`;
  explain();
  markRules();
  markTexts({ scrollSource });
  repaint();
}

function goTo(step) {
  state.step = Math.max(0, Math.min(order.length, step));
  select({ instance: order[state.step - 1] });
}

/** Goes one step on or back, past the attributes that are hidden. */
function stepBy(direction) {
  let step = state.step + direction;
  while (order[step - 1] && !isShown(order[step - 1])) step += direction;
  goTo(step);
}

function pause() {
  clearTimeout(player);
  player = null;
  byId("play").textContent = "Play";
}

function playOrPause() {
  if (player !== null) return pause();
  if (state.step === order.length) state.step = 0;
  byId("play").textContent = "Pause";
  const tick = () => {
    stepBy(1);
    if (state.step === order.length) pause();
    else player = setTimeout(tick, Number(byId("speed").value));
  };
  tick();
}

/** The reader takes over from the player. */
const pausing = (action) => (event) => {
  pause();
  action(event);
};

function toggleFold(node) {
  if (!node?.children.length) return;
  node.folded = !node.folded;
  rearrange(node);
}

function unfoldAll() {
  for (const node of nodes) node.folded = false;
  rearrange();
}

const currentNode = () => state.instance?.node ?? state.node;

/** Selects a neighbour of the current node, or the root if there is no current node. */
const walk = (neighbour) =>
  pausing(() => select({ node: currentNode() ? (neighbour(currentNode()) ?? currentNode()) : nodes[0] }));
const sibling = (direction) => (node) => node.parent?.children[node.parent.children.indexOf(node) + direction];

const BUTTONS = {
  first: pausing(() => goTo(0)),
  back: pausing(() => stepBy(-1)),
  play: playOrPause,
  next: pausing(() => stepBy(1)),
  last: pausing(() => goTo(order.length)),
  unfold: unfoldAll,
  fit: () => camera.fit(),
  "zoom-in": () => camera.zoom(1.3),
  "zoom-out": () => camera.zoom(1 / 1.3),
};

const KEYS = {
  Home: BUTTONS.first,
  End: BUTTONS.last,
  ArrowLeft: BUTTONS.back,
  ArrowRight: BUTTONS.next,
  " ": BUTTONS.play,
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  0: BUTTONS.fit,
  ArrowUp: walk((node) => node.parent),
  ArrowDown: walk((node) => node.children[0]),
  ",": walk(sibling(-1)),
  ".": walk(sibling(1)),
  f: () => toggleFold(currentNode()),
  Escape: pausing(() => select({})),
};

const KEYS_WITH_SHIFT = {
  ArrowLeft: () => camera.pan(PAN_STEP, 0),
  ArrowRight: () => camera.pan(-PAN_STEP, 0),
  ArrowUp: () => camera.pan(0, PAN_STEP),
  ArrowDown: () => camera.pan(0, -PAN_STEP),
};

function onKey(event) {
  const keepsKey = event.target.matches(event.key === " " ? "select, summary, [type=checkbox]" : "select");
  const action = (event.shiftKey && KEYS_WITH_SHIFT[event.key]) || KEYS[event.key];
  if (!action || keepsKey || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

function onClick({ target }) {
  for (const menu of document.querySelectorAll("details[open]")) menu.open = menu.contains(target);
  const clicked = target.closest("[data-instance], [data-node], [data-rule], [data-offset]");
  if (!clicked) return;
  const { instance, node, rule, offset } = clicked.dataset;
  if (target.closest(".fold")) return toggleFold(nodes[node]);
  pause();
  if (instance) select({ instance: instances[instance] });
  if (node) select({ node: nodes[node] });
  if (offset) select({ node: nodeCovering(Number(offset), Number(offset) + 1), offset: Number(offset) });
  if (rule) {
    const uses = order.filter((use) => use.rule === rules[rule]);
    if (uses.length) goTo((uses.find(isPending) ?? uses[0]).step);
  }
}

function listGroups() {
  const boxes = new Map();
  const apply = () => {
    state.hiddenGroups = new Set([...boxes.keys()].filter((group) => !boxes.get(group).checked));
    for (const node of nodes) node.box = null;
    rearrange(currentNode() ?? nodes[0]);
  };
  const setAll = (text, checked) => {
    const onclick = () => {
      for (const box of boxes.values()) box.checked = checked;
      apply();
    };
    return Object.assign(element("button", "", text), { onclick });
  };
  byId("names").append(element("div", "group", setAll("All", true), setAll("None", false)));
  for (const group of [...new Set(instances.map((instance) => instance.group))].sort()) {
    boxes.set(group, Object.assign(element("input", ""), { type: "checkbox", name: group, checked: true }));
    byId("names").append(element("label", "", boxes.get(group), group));
  }
  byId("names").addEventListener("change", apply);
}

function listen() {
  for (const [id, action] of Object.entries(BUTTONS)) byId(id).addEventListener("click", action);
  byId("slider").addEventListener("input", pausing(({ target }) => goTo(Number(target.value))));
  byId("all-edges").addEventListener("change", repaint);
  byId("details").addEventListener("change", () => {
    location.hash = showsDetails ? "" : "details";
  });
  // Every pane is built from one drawing, so the page starts again for the other.
  addEventListener("hashchange", () => location.reload());
  document.addEventListener("keydown", onKey);
  document.addEventListener("click", onClick);
  byId("tree").addEventListener("dblclick", ({ target }) => {
    toggleFold(nodes[target.closest(".symbol")?.parentNode.dataset.node]);
  });
  document.addEventListener("selectionchange", () => {
    const node = selectedNode();
    if (!node) return;
    pause();
    select({ node, scrollSource: false });
  });
}

function start() {
  document.title = byId("title").textContent = title;
  byId("source").append(source === null ? element("span", "note", "This tree was built without text.") : sourceText);
  byId("source").classList.toggle("short", sourceText.length < 100);
  byId("slider").max = order.length;
  byId("all-edges").checked = instances.length <= ALL_EDGES_UP_TO;
  byId("details").checked = showsDetails;
  byId("details").parentNode.hidden = !("details" in data);
  listRules();
  listGroups();
  if (nodes.length > FOLD_PAST) foldDeepNodes();
  layOut();
  camera.attach(byId("tree"));
  camera.start();
  listen();
  // `page.html#7` opens at step 7.
  goTo(Number.parseInt(location.hash.slice(1), 10) || 0);
}

start();
