const rows = [...document.querySelectorAll("#students tbody tr")];
const filters = document.forms.filters;
const tests = [...filters.test.options].slice(1).map((option) => option.dataset.name);

function filter() {
  const words = filters.words.value.toLowerCase();
  for (const row of rows) {
    row.hidden = !(
      row.textContent.toLowerCase().includes(words) &&
      ["", row.dataset.result].includes(filters.result.value) &&
      ["", row.dataset.mistake].includes(filters.mistake.value) &&
      ["", ...row.dataset.lost.split(" ")].includes(filters.test.value)
    );
  }
  filters.shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
}

function sort(heading) {
  const direction = heading.ariaSort === "ascending" ? -1 : 1;
  const key = (row) => row.cells[heading.cellIndex].dataset.key ?? row.cells[heading.cellIndex].textContent;
  const order = new Intl.Collator(undefined, { numeric: true });
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = direction > 0 ? "ascending" : "descending";
  rows[0].parentNode.append(...rows.sort((a, b) => direction * order.compare(key(a), key(b))));
}

filters.addEventListener("input", filter);
filters.addEventListener("submit", (event) => event.preventDefault());
for (const button of document.querySelectorAll("#students th button")) {
  button.addEventListener("click", () => sort(button.parentNode));
}
for (const link of document.querySelectorAll("[data-filter]")) {
  link.addEventListener("click", () => {
    filters.reset();
    filters[link.dataset.filter].value = link.dataset.value;
    filter();
  });
}
document.querySelector("#students").addEventListener("mousemove", (event) => {
  const cell = event.target.closest(".grid");
  if (!cell) return;
  const box = cell.querySelector("svg").getBoundingClientRect();
  cell.title = tests[Math.floor(((event.clientX - box.left) / box.width) * tests.length)] ?? "";
});
filter();
