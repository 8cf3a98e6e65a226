// Lets the reader search, sort and page through each listing. Its rows come as JSON in `data-rows`.

// Only one page of rows is ever in the document, so that the largest venues stay quick.
const ROWS_PER_PAGE = 25;
// An empty cell sorts below every number. It is finite, so that two empty cells differ by 0.
const EMPTY_AS_NUMBER = -1e300;
// Puts "paper2" before "paper10".
const collator = new Intl.Collator(undefined, {numeric: true});

function compareCells(one, other) {
  if (typeof one === "string") {
    return collator.compare(one, other);
  }
  return (one ?? EMPTY_AS_NUMBER) - (other ?? EMPTY_AS_NUMBER);
}

function appendRow(tableBody, cells) {
  const tableRow = tableBody.insertRow();
  for (const value of cells) {
    const cell = tableRow.insertCell();
    cell.textContent = value ?? "";
    cell.className = typeof value === "string" ? "" : "r";  // numbers are aligned right
  }
}

// One section of the page, with its search box, table and buttons.
class Listing {
  constructor(section) {
    this.searchBox = section.querySelector("input");
    this.titles = section.querySelectorAll("th");
    this.tableBody = section.querySelector("tbody");
    this.position = section.querySelector("output");
    this.backButton = section.querySelector(".back");
    this.nextButton = section.querySelector(".next");

    this.rows = JSON.parse(section.dataset.rows).map(cells => ({
      cells,
      searchText: cells.join("\n").toLowerCase(),
    }));
    this.matches = this.rows;
    this.firstShown = 0;  // an index into `matches`
  }

  // Shows the first page, and begins to answer the reader.
  start() {
    this.titles.forEach((title, column) => {
      title.addEventListener("click", () => this.sortBy(column));
    });
    this.searchBox.addEventListener("input", () => this.search());
    this.backButton.addEventListener("click", () => this.showFrom(this.firstShown - ROWS_PER_PAGE));
    this.nextButton.addEventListener("click", () => this.showFrom(this.firstShown + ROWS_PER_PAGE));
    this.showFrom(0);
  }

  // Sorts in ascending order, or in descending order if the column is ascending already.
  sortBy(column) {
    const ascending = this.titles[column].ariaSort !== "ascending";
    for (const title of this.titles) {
      title.ariaSort = null;
    }
    this.titles[column].ariaSort = ascending ? "ascending" : "descending";
    const sign = ascending ? 1 : -1;
    this.rows.sort((one, other) => sign * compareCells(one.cells[column], other.cells[column]));
    this.search();
  }

  // Keeps the rows that have the search box's text in some cell, in upper or lower case.
  search() {
    const wanted = this.searchBox.value.trim().toLowerCase();
    this.matches = this.rows.filter(row => row.searchText.includes(wanted));
    this.showFrom(0);
  }

  // Shows one page of the matches.
  showFrom(first) {
    const total = this.matches.length;
    const end = Math.min(first + ROWS_PER_PAGE, total);
    this.firstShown = first;
    this.tableBody.replaceChildren();
    for (const row of this.matches.slice(first, end)) {
      appendRow(this.tableBody, row.cells);
    }
    this.position.textContent = total > 0 ? `${first + 1} to ${end} of ${total}` : "None found";
    this.backButton.disabled = first === 0;
    this.nextButton.disabled = end === total;
  }
}

for (const section of document.querySelectorAll(".listing")) {
  new Listing(section).start();
}
