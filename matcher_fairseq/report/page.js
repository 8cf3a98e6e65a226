// Lets the reader search, sort, download and print the tables, and open a paper or a reviewer.
// directory.py and listings.py describe the data. Users' text only ever goes into text nodes.

// Only one page of rows is in the document, so that the largest venues stay quick.
const ROWS_PER_PAGE = 25;
// An empty cell sorts below every number. It is finite, so that two empty cells differ by 0.
const EMPTY_AS_NUMBER = -1e300;
// Puts "paper2" before "paper10".
const collator = new Intl.Collator(undefined, {numeric: true});
// Letters that Unicode does not take apart into a plain one and an accent.
const PLAIN_LETTERS = {ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", æ: "ae", œ: "oe", ı: "i", ß: "ss"};

const directory = JSON.parse(document.getElementById("directory").textContent);

// A cell is a list of parts. Each is a text, a link {text, hash}, or a mark {text, reason}.

function textOf(parts) {
  return parts.map(part => part.text ?? part).join("");
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function nodeOf(part) {
  if (part.hash) {
    return Object.assign(element("a", part.text), {href: part.hash});
  }
  if (part.reason) {
    return Object.assign(element("mark", part.text), {title: part.reason});
  }
  return part === "\n" ? element("br") : part;
}

function appendRow(tableBody, header, cells, areNumbers) {
  const tableRow = tableBody.insertRow();
  cells.forEach((parts, column) => {
    const cell = tableRow.insertCell();
    cell.dataset.title = header[column];
    cell.className = areNumbers[column] ? "r" : "l";
    cell.append(...parts.map(nodeOf));
  });
}

// Papers and reviewers. Either is an index, or the id of one that the venue no longer has.

function range(start, end) {
  return Array.from({length: end - start}, (_, step) => start + step);
}

function placesOf(entries, paper) {
  return range(entries.starts[paper], entries.starts[paper + 1]);
}

function lazily(make) {
  let made;
  return () => (made ??= make());
}

// For each reviewer, their [paper, seat] pairs in the natural order of the papers.
const seatsByReviewer = lazily(() => {
  const seats = directory.reviewers.map(() => []);
  directory.papers.forEach((_, paper) => {
    for (const seat of placesOf(directory.seats, paper)) {
      seats[directory.seats.reviewers[seat]].push([paper, seat]);
    }
  });
  const inOrder = ([one], [other]) => collator.compare(directory.papers[one], directory.papers[other]);
  return seats.map(own => own.sort(inOrder));
});

// The mark of each conflict and likely conflict, by the ids of its paper and then of its reviewer.
const marks = lazily(() => {
  const byPaper = new Map();
  for (const [paper, reviewer, label, reason] of directory.marks) {
    byPaper.set(paper, (byPaper.get(paper) ?? new Map()).set(reviewer, {label, reason}));
  }
  return byPaper;
});

function entryOf(list, member) {
  return typeof member === "string" ? member : list[member];
}

function linkTo(noun, ids, member) {
  if (typeof member === "string") {
    return member;
  }
  return {text: ids[member], hash: `#${noun}=${encodeURIComponent(ids[member])}`};
}

function paperWithTitle(paper) {
  const title = directory.titles[paper];
  return [linkTo("paper", directory.papers, paper), title ? ` ${title}` : ""];
}

function reviewerWithName(reviewer) {
  const name = typeof reviewer === "string" ? "" : directory.names[reviewer];
  return [linkTo("reviewer", directory.reviewers, reviewer), name ? ` ${name}` : ""];
}

function markOf(paper, reviewer, {withReason = false} = {}) {
  const ofPaper = marks().get(entryOf(directory.papers, paper));
  const mark = ofPaper?.get(entryOf(directory.reviewers, reviewer));
  if (mark === undefined) {
    return [];
  }
  const {label, reason} = mark;
  return [" ", {text: withReason ? `${label}: ${reason}` : label, reason}];
}

function oneToALine(entries) {
  return entries.flatMap((parts, place) => (place > 0 ? ["\n", ...parts] : parts));
}

function scoreOf(seat) {
  return ` (${Number(directory.seats.scores[seat].toPrecision(3))})`;
}

// Each kind of column's parts, given a cell's value and the paper of its row.
const PARTS = {
  text: value => [value],
  number: value => [String(value ?? "")],
  paper: paper => [linkTo("paper", directory.papers, paper)],
  title: paper => [entryOf(directory.titles, paper)],
  reviewer: (reviewer, paper) => [
    linkTo("reviewer", directory.reviewers, reviewer),
    ...markOf(paper, reviewer),
  ],
  name: reviewer => [entryOf(directory.names, reviewer)],
  people: (people, paper) =>
    oneToALine(people.map(each => [...reviewerWithName(each), ...markOf(paper, each)])),
  panel: paper =>
    oneToALine(placesOf(directory.seats, paper).map(seat => {
      const reviewer = directory.seats.reviewers[seat];
      return [...reviewerWithName(reviewer), scoreOf(seat), ...markOf(paper, reviewer)];
    })),
  load: reviewer =>
    oneToALine(seatsByReviewer()[reviewer].map(([paper, seat]) => [
      ...paperWithTitle(paper), scoreOf(seat), ...markOf(paper, reviewer),
    ])),
};

// Downloads.

// Puts an apostrophe before whatever a spreadsheet would run as a formula, as spelling.py does.
function csvCell(text, isNumber) {
  const digits = text.replaceAll(",", "");
  if (isNumber && /^-?[\d.]+(e[-+]?\d+)?$/.test(digits)) {
    return digits;
  }
  const safe = text
    .replaceAll("\n", "; ")
    .replace(/^(?='*\s*[=+\-@\t\r])/, "'")
    .replace(/(?<=[;\t\r])(?='*[ "]*[=+\-@])/g, "'");
  return `"${safe.replaceAll('"', '""')}"`;
}

function download(title, rows, areNumbers) {
  const lines = rows.map(row => row.map((text, column) => csvCell(text, areNumbers[column])).join(","));
  // The first character tells a spreadsheet that the file is UTF-8.
  const file = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], {type: "text/csv"});
  const link = element("a");
  link.href = URL.createObjectURL(file);
  link.download = `${title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.csv`;
  link.click();
}

function titleAround(node) {
  return (node.querySelector("h3") ?? node.closest("section, dialog").querySelector("h2")).textContent;
}

function offerDownload(grid) {
  grid.querySelector(".download").addEventListener("click", () => {
    const rows = [...grid.querySelectorAll("tr")].map(row => [...row.cells].map(cell => cell.textContent));
    const areNumbers = [...grid.querySelectorAll("th")].map(title => title.className === "r");
    download(titleAround(grid), rows, areNumbers);
  });
}

// The listings.

function inPlainLetters(text) {
  const unmarked = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return unmarked.replace(/[øłđðþæœıß]/g, letter => PLAIN_LETTERS[letter]);
}

// Keeps a value while the tab is open, so that it is still there after Back. A browser may refuse.
function remembered(key, value) {
  const place = `${location.pathname} ${key}`;
  try {
    if (value !== undefined) {
      sessionStorage.setItem(place, JSON.stringify(value));
    }
    return JSON.parse(sessionStorage.getItem(place));
  } catch {
    return null;
  }
}

// One long table, with its search box and its buttons.
class Listing {
  constructor(node) {
    const {header, kinds, rows} = JSON.parse(node.querySelector("script").textContent);
    this.node = node;
    this.id = node.closest("section").id;
    this.header = header;
    this.kinds = kinds;
    this.areNumbers = kinds.map(kind => kind === "number");
    this.listsPairs = kinds.includes("paper") && kinds.includes("reviewer");
    this.rows = rows.map(values => ({values}));
    this.matches = this.rows;
    this.firstShown = 0;  // an index into `matches`
    this.searchBox = node.querySelector("input");
    this.titles = node.querySelectorAll("th");
    this.backButton = node.querySelector(".back");
    this.nextButton = node.querySelector(".next");
  }

  // Shows what the reader last saw, or else the first page, and begins to answer them.
  start() {
    this.titles.forEach((title, column) => title.addEventListener("click", () => this.sortBy(column)));
    this.searchBox.addEventListener("input", () => this.search());
    this.backButton.addEventListener("click", () => this.turnBy(-ROWS_PER_PAGE));
    this.nextButton.addEventListener("click", () => this.turnBy(ROWS_PER_PAGE));
    this.node.querySelector(".download").addEventListener("click", () => this.download());
    this.searchBox.value = remembered(this.id) ?? "";
    this.search();
  }

  cellsOf(row) {
    const paper = row.values[this.kinds.indexOf("paper")];
    return row.values.map((value, column) => PARTS[this.kinds[column]](value, paper));
  }

  textsOf(row) {
    return (row.texts ??= this.cellsOf(row).map(textOf));
  }

  // Sorts in ascending order, or in descending order if the column is ascending already.
  sortBy(column) {
    const ascending = this.titles[column].ariaSort !== "ascending";
    for (const title of this.titles) {
      title.ariaSort = null;
    }
    this.titles[column].ariaSort = ascending ? "ascending" : "descending";
    const numberIn = row => row.values[column] ?? EMPTY_AS_NUMBER;
    const compare = this.areNumbers[column]
      ? (one, other) => numberIn(one) - numberIn(other)
      : (one, other) => collator.compare(this.textsOf(one)[column], this.textsOf(other)[column]);
    this.rows.sort((one, other) => (ascending ? 1 : -1) * compare(one, other));
    this.search();
  }

  // Keeps the rows that have every word of the search box, in any order, case or accent.
  search() {
    const words = inPlainLetters(this.searchBox.value).split(/[\s,]+/).filter(Boolean);
    const searchText = row => (row.searchText ??= inPlainLetters(this.textsOf(row).join("\n")));
    this.matches = this.rows.filter(row => words.every(word => searchText(row).includes(word)));
    remembered(this.id, this.searchBox.value);
    this.showFrom(0);
  }

  // Turns the page. The buttons are above the rows, so that they stay where they are; and they are
  // never disabled, as that would take the focus from them.
  turnBy(rows) {
    const first = this.firstShown + rows;
    if (first >= 0 && first < this.matches.length) {
      this.showFrom(first);
      this.node.querySelector("tbody tr").scrollIntoView({block: "nearest"});
    }
  }

  // Shows one page of the matches.
  showFrom(first) {
    const total = this.matches.length;
    const end = Math.min(first + ROWS_PER_PAGE, total);
    this.firstShown = first;
    this.show(this.matches.slice(first, end));
    const position = total > 0 ? `${first + 1} to ${end} of ${total}` : "None found";
    this.node.querySelector("output").textContent = position;
    this.backButton.ariaDisabled = String(first === 0);
    this.nextButton.ariaDisabled = String(end === total);
  }

  show(rows) {
    const tableBody = element("tbody");
    for (const row of rows) {
      appendRow(tableBody, this.header, this.cellsOf(row), this.areNumbers);
    }
    this.node.querySelector("tbody").replaceWith(tableBody);
  }

  // Saves all the rows that the search has found, on whatever page.
  download() {
    const rows = this.matches.map(row => this.savedTextsOf(row));
    const header = this.listsPairs ? [...this.header, "Mark"] : this.header;
    download(titleAround(this.node), [header, ...rows], this.areNumbers);
  }

  // A pair's mark gets a column of its own, so that its reviewer's cell stays an id.
  savedTextsOf(row) {
    if (!this.listsPairs) {
      return this.textsOf(row);
    }
    const column = this.kinds.indexOf("reviewer");
    const [id, ...mark] = this.cellsOf(row)[column];
    const texts = this.textsOf(row).map((text, at) => (at === column ? textOf([id]) : text));
    return [...texts, textOf(mark).trim()];
  }
}

// The paper or the reviewer that is open. The address says which, so that Back works.

function gridOf(title, columns, rows) {
  const header = Object.keys(columns);
  const areNumbers = Object.values(columns).map(kind => kind === "number");
  const titles = header.map((text, column) =>
    Object.assign(element("th", text), {className: areNumbers[column] ? "r" : "l"}));
  const table = element("table", element("thead", element("tr", ...titles)), element("tbody"));
  table.className = "wide";
  for (const cells of rows) {
    appendRow(table.tBodies[0], header, cells, areNumbers);
  }
  const button = Object.assign(element("button", "Download CSV"), {className: "download"});
  const controls = Object.assign(element("p", button), {className: "controls"});
  const grid = element("div", element("h3", title), table, controls);
  offerDownload(grid);
  return grid;
}

// Returns a table of some seats, each after the parts that name its paper or its reviewer.
function gridOfSeats(title, noun, namedSeats) {
  const {scores, ranks, bids, forced} = directory.seats;
  const columns = {[noun]: "text", Score: "number", Rank: "number", ...(bids && {Bid: "number"})};
  const rows = namedSeats.map(([parts, seat]) => [
    [...parts, forced.includes(seat) ? " (forced)" : ""],
    [String(scores[seat])],
    [String(ranks[seat])],
    ...(bids ? [[bids[seat] === 0 ? "none" : String(bids[seat])]] : []),
  ]);
  return gridOf(title, columns, rows);
}

function whyNot(place) {
  const {reviewers, reasons, texts, full, papers} = directory.better;
  let [count, inTheWay] = papers[place] ?? [0, []];
  if (reasons[place] === full) {
    inTheWay = seatsByReviewer()[reviewers[place]].map(([paper]) => paper);
  }
  const links = inTheWay.flatMap((paper, step) => [
    step > 0 ? ", " : ": ",
    linkTo("paper", directory.papers, paper),
  ]);
  const more = count > inTheWay.length ? ` and ${count - inTheWay.length} more` : "";
  return [texts[reasons[place]], ...links, more];
}

function aboutBetterReviewers(paper) {
  const {reviewers, scores, counts} = directory.better;
  const places = placesOf(directory.better, paper);
  if (places.length === 0) {
    return [element("p", "No other reviewer scores higher.")];
  }
  const rows = places.map(at => [reviewerWithName(reviewers[at]), [String(scores[at])], whyNot(at)]);
  const columns = {Reviewer: "text", Score: "number", "Why not": "text"};
  const grid = gridOf("Better reviewers", columns, rows);
  const more = counts[paper] - places.length;
  return more > 0 ? [grid, element("p", `And ${more} more, whom audit --paper lists.`)] : [grid];
}

function headingOf(noun, id, caption) {
  return element("h2", caption ? `${noun} ${id}: ${caption}` : `${noun} ${id}`);
}

function aboutPaper(paper) {
  const seats = placesOf(directory.seats, paper).map(seat => {
    const reviewer = directory.seats.reviewers[seat];
    return [[...reviewerWithName(reviewer), ...markOf(paper, reviewer, {withReason: true})], seat];
  });
  const counts = `Reviewers: ${seats.length} of the ${directory.demands[paper]} that it needs.`;
  const rank = `Rank is a reviewer's place for this paper, among all ${directory.reviewers.length}.`;
  return [
    headingOf("Paper", directory.papers[paper], directory.titles[paper]),
    element("p", seats.length > 0 ? `${counts} ${rank}` : counts),
    ...(seats.length > 0 ? [gridOfSeats("Its reviewers", "Reviewer", seats)] : []),
    ...aboutBetterReviewers(paper),
  ];
}

function aboutReviewer(reviewer) {
  const seats = seatsByReviewer()[reviewer].map(([paper, seat]) => [
    [...paperWithTitle(paper), ...markOf(paper, reviewer, {withReason: true})],
    seat,
  ]);
  const counts = `Papers: ${seats.length}, of at most ${directory.maximums[reviewer]}.`;
  return [
    headingOf("Reviewer", directory.reviewers[reviewer], directory.names[reviewer]),
    element("p", seats.length > 0 ? `${counts} Rank is their place among all, for that paper.` : counts),
    ...(seats.length > 0 ? [gridOfSeats("Their papers", "Paper", seats)] : []),
  ];
}

// Returns what to show for the address, or null if it names no paper and no reviewer.
function contentFor(hash) {
  const [, noun, encoded] = hash.match(/^#(paper|reviewer)=(.*)$/) ?? [];
  if (!noun || !directory) {
    return null;
  }
  const index = directory[`${noun}s`].indexOf(decodeURIComponent(encoded));
  if (index < 0) {
    return null;
  }
  return noun === "paper" ? aboutPaper(index) : aboutReviewer(index);
}

const dialog = document.querySelector("dialog");

function followAddress() {
  const content = contentFor(location.hash);
  if (content === null) {
    dialog.close();
    document.getElementById(location.hash.slice(1))?.querySelector("details")?.setAttribute("open", "");
    return;
  }
  content[0].id = "opened";
  dialog.querySelector("div").replaceChildren(...content);
  if (!dialog.open) {
    dialog.showModal();
  }
  dialog.scrollTop = 0;
  dialog.querySelector(".close").focus();
}

// Clears the address, without scrolling, so that the same link opens the same paper again.
function leaveDialog() {
  if (!dialog.open && contentFor(location.hash) !== null) {
    history.pushState(null, "", "#");
  }
}

// Printing shows every row, and all that is folded.

const listings = [...document.querySelectorAll(".listing")].map(node => new Listing(node));
let unfoldedForPrint = [];

function showAll() {
  unfoldedForPrint = [...document.querySelectorAll("details:not([open])")];
  unfoldedForPrint.forEach(details => details.setAttribute("open", ""));
  listings.forEach(listing => listing.show(listing.rows));
}

function showAsBefore() {
  unfoldedForPrint.forEach(details => details.removeAttribute("open"));
  listings.forEach(listing => listing.showFrom(listing.firstShown));
}

listings.forEach(listing => listing.start());
document.querySelectorAll(".grid").forEach(offerDownload);
dialog.querySelector(".close").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", leaveDialog);
addEventListener("hashchange", followAddress);
addEventListener("beforeprint", showAll);
addEventListener("afterprint", showAsBefore);
followAddress();
