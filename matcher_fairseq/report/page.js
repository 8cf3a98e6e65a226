// Only one page of rows is ever in the document, so that the largest venues stay quick.
const PAGE = 25, inOrder = new Intl.Collator(undefined, {numeric: true}).compare;
const compare = (a, b) => typeof a === "string" ? inOrder(a, b) : (a ?? -1e300) - (b ?? -1e300);

for (const listing of document.querySelectorAll(".listing")) {
  const part = name => listing.querySelector(name);
  const rows = JSON.parse(listing.dataset.rows).map(cells => ({cells, text: cells.join("\n").toLowerCase()}));
  let found = rows, first = 0;

  function show() {
    part("tbody").replaceChildren();
    for (const row of found.slice(first, first + PAGE)) {
      const line = part("tbody").insertRow();
      for (const cell of row.cells) {
        Object.assign(line.insertCell(), {textContent: cell ?? "", className: typeof cell === "string" ? "" : "r"});
      }
    }
    const last = Math.min(first + PAGE, found.length);
    part("output").textContent = found.length ? `${first + 1} to ${last} of ${found.length}` : "None found";
    part(".back").disabled = first === 0;
    part(".next").disabled = last === found.length;
  }

  function search() {
    const wanted = part("input").value.trim().toLowerCase();
    found = rows.filter(row => row.text.includes(wanted));
    first = 0;
    show();
  }

  listing.querySelectorAll("th").forEach((title, column, titles) => title.addEventListener("click", () => {
    const sign = title.ariaSort === "ascending" ? -1 : 1;
    titles.forEach(other => other.ariaSort = null);
    title.ariaSort = sign > 0 ? "ascending" : "descending";
    rows.sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
    search();
  }));
  part("input").addEventListener("input", search);
  part(".back").addEventListener("click", () => { first -= PAGE; show(); });
  part(".next").addEventListener("click", () => { first += PAGE; show(); });
  show();
}
