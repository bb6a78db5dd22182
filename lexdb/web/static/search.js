// The search box's suggestions, as an ARIA combobox.

const PAUSE = 80; // milliseconds without typing before the server is asked

const box = document.getElementById("search");
const list = document.getElementById("completions");
let timer, request;
let active = -1;

function close() {
  clearTimeout(timer);
  request?.abort();
  show([]);
}

function span(text, lang, className = "") {
  return Object.assign(document.createElement("span"), { textContent: text, lang, className });
}

function show(rows) {
  list.replaceChildren(...rows.map((row, index) => {
    const option = document.createElement("li");
    option.id = `completion-${index}`;
    option.setAttribute("role", "option");
    Object.assign(option.dataset, { word: row.word, lang: row.lang });
    option.append(
      span(row.word, row.lang),
      span(row.reading === row.word ? "" : row.reading, row.lang, "muted"),
      span(row.translation ?? "", row.translation_lang ?? "", "muted"),
    );
    return option;
  }));
  list.hidden = !rows.length;
  box.setAttribute("aria-expanded", rows.length > 0);
  select(-1);
}

function select(index) {
  active = index;
  [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === index));
  box.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
}

async function suggest() {
  request?.abort();
  request = new AbortController();
  const query = new URLSearchParams(new FormData(box.form));
  try {
    const response = await fetch(`/api/completions?${query}`, { signal: request.signal });
    show(response.ok ? await response.json() : []);
  } catch (error) {
    if (error.name !== "AbortError") show([]);
  }
}

function open(option) {
  const query = new URLSearchParams(new FormData(box.form));
  query.set("q", option.dataset.word);
  query.set("lang", option.dataset.lang);
  location.assign(`/?${query}`);
}

box.addEventListener("input", () => {
  clearTimeout(timer);
  select(-1);
  if (box.value.trim()) timer = setTimeout(suggest, PAUSE);
  else close();
});

box.addEventListener("keydown", (event) => {
  // An input method has its own use for these keys. Safari ends the composition before it
  // reports the Enter that did so, and only the code 229 gives that away.
  if (event.isComposing || event.keyCode === 229) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && list.hidden) {
    if (box.value.trim()) suggest();
  } else if (step) {
    const places = list.children.length + 1; // the box itself is one
    select(((active + 1 + step + places) % places) - 1);
  } else if (event.key === "Enter" && active >= 0) {
    open(list.children[active]);
  } else if (event.key === "Escape") {
    if (list.hidden) box.blur();
    close();
  } else {
    return;
  }
  event.preventDefault();
});

box.addEventListener("blur", close);
// The box must keep the focus, or the list would be gone before the click.
list.addEventListener("mousedown", (event) => event.preventDefault());
list.addEventListener("click", (event) => {
  const option = event.target.closest("li");
  if (option) open(option);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.ctrlKey || event.metaKey) return;
  if (event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  box.focus();
  box.select();
});
