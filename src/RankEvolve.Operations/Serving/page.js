// Documents and queries reach the page only through textContent.
const form = document.querySelector("form");
const copy = id => document.getElementById(id).content.firstElementChild.cloneNode(true);
const set = (parent, selector, text) => parent.querySelector(selector).textContent = text;
const about = fetch("health").then(response => response.json());
let latest = 0;

async function ask(ranker, query) {
  try {
    const response = await fetch("search", { method: "POST", body: JSON.stringify({ queries: [query], ranker }) });
    const answer = await response.json();
    return answer.results?.[0] ?? { ranker, hits: [], error: answer.error };
  } catch {
    return { ranker, hits: [], error: "The server does not answer. Is it still running?" };
  }
}

function item(hit, other) {
  const element = copy("hit");
  element.dataset.id = hit.id;
  set(element, "h3", hit.title);
  set(element, ".snippet", hit.snippet);
  set(element, ".id", hit.id);
  set(element, ".score", hit.score.toFixed(4));
  if (other && !other.error) {
    const rank = other.hits.findIndex(theirs => theirs.id === hit.id) + 1;
    set(element, ".other", rank ? `#${rank} for ${other.ranker}` : "only here");
  }
  return element;
}

function column(answer, other) {
  const element = copy("ranker");
  set(element, "h2", answer.ranker);
  set(element, ".status", answer.error ?? (answer.hits.length ? "" : "No document matches the query."));
  element.querySelector("ol").append(...answer.hits.map(hit => item(hit, other)));
  return element;
}

async function show(query) {
  const turn = ++latest;
  const answers = query.trim() ? await Promise.all((await about).rankers.map(ranker => ask(ranker, query))) : [];
  // An earlier search may answer after a later one.
  if (turn === latest) {
    const columns = answers.map((answer, i) => column(answer, answers.length === 2 && answers[1 - i]));
    document.querySelector("main").replaceChildren(...columns);
  }
}

function restore() {
  form.q.value = new URLSearchParams(location.search).get("q") ?? "";
  show(form.q.value);
}

form.addEventListener("submit", event => {
  event.preventDefault();
  history.pushState(null, "", `?${new URLSearchParams({ q: form.q.value })}`);
  show(form.q.value);
});
document.addEventListener("mouseover", event => {
  const id = event.target.closest?.("li")?.dataset.id;
  for (const element of document.querySelectorAll("li"))
    element.classList.toggle("same", element.dataset.id === id);
});
addEventListener("popstate", restore);
restore();
about.then(({ documents }) => form.q.placeholder = `Search ${documents.toLocaleString("en")} documents`);
