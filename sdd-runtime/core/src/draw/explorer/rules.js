// The rules that the tree uses, and the explanation of what is selected.

/** A list of inputs or readers shows this many. */
const MAX_LINKS = 100;

const productionElements = new Map();
const withArrow = (production) => production.replace("->", "→");

function listRules() {
  // Rules on one line keep the order of their first use.
  const used = new Set([...order, ...instances].map((instance) => instance.rule).filter(Boolean));
  const byProduction = new Map();
  for (const rule of [...used].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line)) {
    if (!byProduction.has(rule.production)) byProduction.set(rule.production, []);
    byProduction.get(rule.production).push(rule);
  }
  for (const [production, own] of byProduction) {
    productionElements.set(production, element("div", "production", withArrow(production)));
    byId("rules").append(productionElements.get(production));
    for (const rule of own) {
      rule.element = element("button", "rule", rule.text);
      rule.element.title = `${rule.file}:${rule.line}\nClick to go to its next use`;
      rule.element.dataset.rule = rules.indexOf(rule);
      byId("rules").append(rule.element);
    }
  }
}

function markRules() {
  for (const marked of byId("rules").querySelectorAll(".current")) marked.classList.remove("current");
  const rule = state.instance?.rule;
  const production = productionElements.get(rule?.production ?? state.node?.production);
  for (const marked of [production, rule?.element]) marked?.classList.add("current");
  const target = rule?.element ?? production;
  if (target) scrollInto(byId("rules"), target.getBoundingClientRect());
}

/** A heading and a button for each instance, or nothing if there are none. */
function links(heading, listed, className = "") {
  const buttons = listed.slice(0, MAX_LINKS).map((instance) => {
    const value = instance.value === null ? "" : ` = ${shorten(instance.value, 120)}`;
    const step = element("span", "note", `${instance.step ?? ""} `);
    const button = element("button", `link ${className}`, step, shorten(nameOf(instance), 120) + value);
    button.dataset.instance = instance.id;
    return button;
  });
  if (listed.length > MAX_LINKS) buttons.push(element("p", "note", `and ${listed.length - MAX_LINKS} more`));
  return listed.length ? [element("h3", "", heading), ...buttons] : [];
}

function explainInstance(instance) {
  const { kind, step, value, shortened, rule } = instance;
  const when = step ? `, step ${step}${isPending(instance) ? ", still to come" : ""}` : "";
  const parts = [
    element("div", `subject ${kind}`, shorten(nameOf(instance), 60)),
    element("p", "note", kind + placeOf(instance.node) + when),
  ];
  if (value !== null) parts.push(Object.assign(element("pre", "whole", value), { id: "value" }));
  if (shortened) parts.push(element("p", "note", "The value is longer. The page holds only its start."));
  if (rule) {
    const where = `${rule.file}:${rule.line}, in ${withArrow(rule.production)}`;
    parts.push(element("h3", "", "Rule"), element("pre", "whole laid-out", rule.text), element("p", "note", where));
  }
  return [...parts, ...links("Reads", instance.inputs, "input"), ...links("Read by", instance.readers)];
}

function explainNode(node) {
  const text = node.lexeme ?? textOf(node.span);
  return [
    element("div", "subject", withArrow(node.production ?? "") || node.symbol),
    element("p", "note", node.kind + placeOf(node)),
    element("pre", "whole", shorten(text, 200)),
    ...links("Attributes", node.instances),
  ];
}

function explain() {
  const hint = "Step through the evaluation with → and ←, click an attribute, or select text in the source.";
  if (state.instance) byId("detail").replaceChildren(...explainInstance(state.instance));
  else if (state.node) byId("detail").replaceChildren(...explainNode(state.node));
  else byId("detail").replaceChildren(element("p", "note", hint));
}
