// Everything that a model or a user wrote reaches the page through textContent, never as markup.
const PAGE_SIZE = 25;
const REFRESH_MS = 15_000;
const QUIET_MS = 5_000;

const byId = id => document.getElementById(id);
const all = selector => [...document.querySelectorAll(selector)];
const copyOf = template => byId(template).content.firstElementChild.cloneNode(true);
const signed = gain => gain === null ? "" : (gain < 0 ? "−" : "+") + Math.abs(gain).toFixed(4);

const { rows, stepsPerChunk } = JSON.parse(byId("data").textContent);
const steps = rows.map(([step, island, parent, outcome, fitness, gain, idea, reason]) =>
  ({ step, island, parent, outcome, fitness, gain, idea, reason }));
const controls = ["filter", "outcome", "order"].map(byId);
const dialog = byId("dialog");
let shown = PAGE_SIZE;

// The list of steps

function listSteps() {
  const [filter, outcome, order] = controls.map(control => control.value);
  const words = filter.toLowerCase().split(/\s+/);
  const matching = steps.filter(step => {
    const text = `${step.step} ${step.idea} ${step.reason}`.toLowerCase();
    return (!outcome || step.outcome === outcome) && words.every(word => text.includes(word));
  });
  if (order !== "first") matching.sort((a, b) => (b[order] ?? -1e9) - (a[order] ?? -1e9));

  byId("rows").replaceChildren(...matching.slice(0, shown).map(rowOf));
  byId("count").textContent = `${Math.min(shown, matching.length)} of ${matching.length.toLocaleString("en")} shown`;
  byId("more").hidden = shown >= matching.length;
}

function rowOf(step) {
  const row = copyOf("row");
  const [number, idea, outcome, fitness, gain] = row.cells;
  row.id = `row-${step.step}`;
  Object.assign(number.firstChild, { href: `#step-${step.step}`, textContent: step.step });
  idea.firstChild.textContent = step.idea;
  idea.lastChild.textContent = step.reason;
  outcome.textContent = step.outcome;
  fitness.textContent = step.fitness?.toFixed(4) ?? "–";
  gain.textContent = signed(step.gain);
  gain.classList.add(step.gain > 0 ? "good" : "flat");
  row.onclick = () => getSelection().isCollapsed && (location.hash = number.firstChild.hash);
  return row;
}

for (const control of controls) {
  control.oninput = () => {
    shown = PAGE_SIZE;
    listSteps();
  };
}
byId("more").onclick = () => {
  shown *= 2;
  listSteps();
};

// One step, named by the address so that it can be linked to

async function passagesOf(index) {
  const base64 = all(".chunk")[Math.floor(index / stepsPerChunk)].textContent;
  const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
  const chunk = await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
  return chunk.steps[index % stepsPerChunk]
    .map(passage => ({ ...passage, lines: passage.lines.map(number => chunk.lines[number]) }));
}

function sectionOf({ kind, title, lines }, _, passages) {
  const section = copyOf("passage");
  const text = section.querySelector("pre");
  section.querySelector(".idea").textContent = title;
  section.open = passages.length === 1 || !["prompt", "code"].includes(kind);
  text.className = kind;
  if (kind !== "diff") {
    text.textContent = lines.join("\n");
    return section;
  }
  for (const line of lines) {
    const className = { "+": "added", "-": "removed", "@": "gap" }[line[0]] ?? "";
    text.append(Object.assign(document.createElement("span"), { textContent: line, className }));
  }
  return section;
}

async function openStep() {
  const address = location.hash;
  const index = steps.findIndex(step => address === `#step-${step.step}`);
  if (index < 0) return dialog.close();
  const passages = await passagesOf(index);
  if (address !== location.hash) return;

  const { step, parent, island, outcome, fitness, gain, idea } = steps[index];
  byId("dialog-title").textContent = step > 0 ? `Step ${step}` : "Seed";
  byId("dialog-idea").textContent = idea;
  byId("dialog-facts").textContent = [
    step > 0 && `${outcome} on island ${island}`,
    fitness !== null && `fitness ${fitness.toFixed(4)}`,
    gain !== null && `${signed(gain)} on its parent`,
  ].filter(Boolean).join(" · ");
  Object.assign(byId("parent"), {
    href: `#step-${parent}`,
    hidden: parent === null,
    textContent: parent > 0 ? `Parent: step ${parent}` : "Parent: seed",
  });
  byId("passages").replaceChildren(...passages.map(sectionOf));
  if (!dialog.open) dialog.showModal();
  dialog.focus();
  dialog.scrollTop = 0;
}

function closeStep() {
  history.replaceState(null, "", location.href.split("#")[0]);
  dialog.close();
}

addEventListener("hashchange", openStep);
byId("close").onclick = dialog.oncancel = closeStep;

// A run that is under way rewrites this file. Reloading waits for a pause, and returns to the same element rather
// than the same pixel, since what lies above it may have grown.

function reloadInPlace() {
  const distance = element => Math.abs(element.getBoundingClientRect().top);
  const [anchor] = all("section, main details, #rows tr").sort((a, b) => distance(a) - distance(b));
  history.scrollRestoration = "manual";
  history.replaceState({
    values: controls.map(control => control.value),
    opened: all("main details[open]").map(details => details.id),
    shown,
    anchor: anchor.id,
    top: anchor.getBoundingClientRect().top,
    scrolled: scrollY,
  }, "", location.href.split("#")[0]);
  location.reload();
}

function returnTo(place) {
  controls.forEach((control, i) => control.value = place.values[i]);
  place.opened.forEach(id => byId(id)?.setAttribute("open", ""));
  shown = place.shown;
  listSteps();
  const anchor = byId(place.anchor);
  scrollTo(0, anchor ? scrollY + anchor.getBoundingClientRect().top - place.top : place.scrolled);
  history.replaceState(null, "");
}

if (byId("follow")) {
  let touched = 0;
  for (const type of ["keydown", "pointerdown", "scroll"]) addEventListener(type, () => touched = Date.now(), true);
  setInterval(() => {
    const reading = dialog.open || !getSelection().isCollapsed || Date.now() - touched < QUIET_MS;
    if (byId("follow").checked && !reading && !document.hidden) reloadInPlace();
  }, REFRESH_MS);
}

if (history.state) returnTo(history.state);
else listSteps();
openStep();
