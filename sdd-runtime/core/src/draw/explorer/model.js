// The data, the indices over it, and what the reader has chosen.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
/** `page.html#details` opens the fuller drawing, if there is one. */
const showsDetails = location.hash === "#details" && "details" in data;
const { title, panes } = data;
const { source, nodes, instances, edges, rules } = showsDetails ? data.details : data;

/** A tree with more nodes starts folded, down to about OPEN_NODES. */
const FOLD_PAST = 2000;
const OPEN_NODES = 200;

/** Makes an HTML element. Text only ever enters the page as a text node. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS(byId("tree").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function shorten(text, length) {
  const start = Array.from(text.slice(0, 2 * length + 2).replace(/\r?\n/g, "↵").replace(/\p{Cc}/gu, " "));
  return start.length > length ? start.slice(0, length - 1).join("") + "…" : start.join("");
}

// Numbers become references. The nodes come in preorder.
nodes.forEach((node, id) => {
  Object.assign(node, { id, parent: nodes[node.parent], children: [], instances: [], size: 1, folded: false });
  node.parent?.children.push(node);
});
for (let id = nodes.length - 1; id > 0; id--) nodes[id].parent.size += nodes[id].size;

instances.forEach((instance, id) => {
  const isAttribute = instance.kind === "inherited" || instance.kind === "synthesized";
  Object.assign(instance, {
    id,
    isAttribute,
    // What the menu of attributes calls it.
    group: isAttribute ? instance.name.split("(")[0] : `(${instance.kind}s)`,
    node: nodes[instance.node],
    appliedAt: nodes[instance.applied_at],
    rule: rules[instance.rule],
    inputs: [],
    readers: [],
  });
  instance.node.instances.push(instance);
});
for (const { from, to } of edges) {
  instances[to].inputs.push(instances[from]);
  instances[from].readers.push(instances[to]);
}

const order = instances.filter((instance) => instance.step).sort((a, b) => a.step - b.step);

const state = {
  /** How many instances have been computed. */
  step: 0,
  /** The instance that is explained, or else the node, or neither. */
  instance: null,
  node: null,
  /** The offset in the source of a line of code that was clicked. */
  offset: null,
  hiddenGroups: new Set(),
};

const isShown = (instance) => !state.hiddenGroups.has(instance.group);
const isPending = (instance) => instance.step > state.step;
const nameOf = (instance) => (instance.isAttribute ? `${instance.node.symbol}.${instance.name}` : instance.name);

/** The lowest node that covers the bytes, or else the root. */
function nodeCovering(start, end) {
  const covers = ({ span }) => span[0] <= start && end <= span[1] && span[0] < span[1];
  let node = nodes[0];
  for (let child; (child = node.children.find(covers)); ) node = child;
  return node;
}

/** Folds all but the top of the tree. */
function foldDeepNodes() {
  const queue = [nodes[0]];
  let open = 1;
  for (const node of queue) {
    node.folded = node.children.length > 0 && open > OPEN_NODES;
    if (!node.folded) open += node.children.length;
    for (const child of node.children) queue.push(child);
  }
}

/** Unfolds whatever hides the nodes. Says whether anything did. */
function unfoldAbove(hidden) {
  const seen = new Set();
  let changed = false;
  for (const node of hidden) {
    for (let above = node.parent; above && !seen.has(above); above = above.parent) {
      seen.add(above);
      changed ||= above.folded;
      above.folded = false;
    }
  }
  return changed;
}
