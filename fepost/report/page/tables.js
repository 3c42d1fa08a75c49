// A click on a heading sorts its table: numbers largest first, text from A, and blanks always last.
for (const head of document.querySelectorAll("table.sortable th")) {
  const sort = () => {
    const body = head.closest("table").tBodies[0];
    const before = head.getAttribute("aria-sort");
    const down = before ? before === "ascending" : head.classList.contains("figure");
    for (const other of head.parentNode.cells) other.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", down ? "descending" : "ascending");
    const rows = [...body.rows].sort((one, other) => {
      const [a, b] = [one.cells[head.cellIndex], other.cells[head.cellIndex]];
      if (!a.dataset.order !== !b.dataset.order) return a.dataset.order ? -1 : 1;
      const rise = a.dataset.order
        ? a.dataset.order - b.dataset.order
        : a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      return down ? -rise : rise;
    });
    body.append(...rows);
  };
  head.tabIndex = 0;
  head.addEventListener("click", sort);
  head.addEventListener("keydown", (event) => event.key === "Enter" && sort());
}
