// A table of plain inputs, in which no key is lost and no rerun disturbs what is being typed.
// It shows the server's rows with the unacknowledged edits laid over them, and decides nothing.

const LAST_PAGE = 1e9;
const editors = new WeakMap();

function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

const edge = (...children) => element("td", { className: "edge" }, ...children);
const isTyped = (cell) => cell.value !== cell.shown;

class TableEditor {
    constructor(root) {
        this.root = root;
        this.find = (selector) => root.querySelector(selector);
        this.body = this.find("tbody");
        this.cells = () => [...root.querySelectorAll(".cell")];
        this.pending = outbox.waiting();
        this.ticked = new Set();
        this.commitAll = () => this.cells().forEach((cell) => this.commit(cell));

        const onCell = (type, handle) =>
            root.addEventListener(type, (event) => {
                if (event.target.matches(".cell")) handle(event.target, event);
            });
        onCell("change", (cell) => this.commit(cell));
        onCell("focusout", (cell) => this.commit(cell));
        onCell("focusin", (cell) => cell.select?.());
        onCell("keydown", (cell, event) => this.onKey(cell, event));
        onCell("paste", (cell, event) => this.onPaste(cell, event));
        // Outside the shadow root, Streamlit would take a typed "r" or "c" for its shortcut.
        for (const type of ["keydown", "keyup"])
            root.addEventListener(type, (event) => event.stopPropagation());

        this.find(".add").onclick = () => this.add();
        this.find(".remove").onclick = () => this.post({ action: "remove", rows: [...this.ticked] });
        this.find(".previous").onclick = () => this.view(this.data.page - 1);
        this.find(".next").onclick = () => this.view(this.data.page + 1);
        this.find(".search").oninput = () => this.view(0);
    }

    update(data, setStateValue) {
        const layout = JSON.stringify([data.token, data.columns]);
        if (layout !== this.layout) this.commitAll();
        this.data = data;
        this.view = (page) => setStateValue("view", { page, search: this.find(".search").value });
        this.pending = outbox
            .unacknowledged(this.pending, data.received)
            .filter((edit) => edit.table === data.table && edit.token === data.token);
        if (layout !== this.layout) this.start();
        this.layout = layout;
        this.find(".lists").replaceChildren(
            ...Object.entries(data.suggestions).map(([id, names]) =>
                element("datalist", { id }, ...names.map((name) => new Option(name))),
            ),
        );
        this.dropLines();
        this.draw();
    }

    post(fields) {
        const { table, tab, token, search } = this.data;
        this.pending = [...this.pending, outbox.post({ table, tab, token, search, ...fields })];
        if (fields.action === "remove") this.dropLines();
        this.draw();
    }

    commit(cell) {
        if (!isTyped(cell)) return;
        const text = cell.value;
        const chosen = this.ticked.size ? [...this.ticked] : null;
        if (!cell.row) cell.value = "";
        cell.shown = cell.value;
        this.post({ action: "set", rows: cell.row ? [cell.row] : chosen, column: cell.name, text });
    }

    add() {
        this.find(".search").value = "";
        this.view(LAST_PAGE);
        this.post({ action: "add", rows: [outbox.uniqueKey()] });
        this.body.lastElementChild.querySelector(".cell").focus();
    }

    onKey(cell, event) {
        if (event.key === "Escape") cell.value = cell.shown;
        const usesArrows = cell.list || cell.options;
        const steps = usesArrows ? {} : { ArrowUp: -1, ArrowDown: 1 };
        const step = event.key === "Enter" ? (event.shiftKey ? -1 : 1) : steps[event.key];
        if (!step || event.isComposing) return;
        event.preventDefault();
        this.commit(cell);
        const column = this.cells().filter((other) => other.row && other.name === cell.name);
        const next = (cell.row && column[column.indexOf(cell) + step]) || cell;
        next.focus();
        next.select?.();
    }

    onPaste(cell, event) {
        const text = event.clipboardData.getData("text/plain");
        if (!cell.row || this.data.hasFixedRows || !/[\t\n]/.test(text.replace(/\r?\n$/, ""))) return;
        event.preventDefault();
        cell.value = cell.shown;
        this.post({ action: "paste", rows: [cell.row], column: cell.name, text });
    }

    // The headings, and the row whose cells set a whole column.
    start() {
        const { columns, noun, search } = this.data;
        const tickAll = this.tickBox("Tick every row shown", () => this.rows().map(({ key }) => key));
        const headings = columns.map(({ heading, hint }) =>
            element("th", { scope: "col" }, heading, element("small", {}, hint)),
        );
        const shared = columns.slice(1).map((column) => {
            if (!column.isShared) return element("td");
            const cell = this.cell(column, null);
            cell.ariaLabel = `${column.heading} of all or the ticked`;
            cell.placeholder = "type to set";
            return element("td", {}, cell);
        });
        this.root.classList.toggle("fixed-rows", !!this.data.hasFixedRows);
        this.ticked.clear();
        this.body.replaceChildren();
        this.find("thead").replaceChildren(
            element("tr", {}, edge(tickAll), ...headings, edge()),
            element("tr", {}, edge(), element("th", { className: "scope" }), ...shared, edge()),
        );
        this.find(".add").textContent = `Add a ${noun}`;
        this.find(".search").value = search;
    }

    tickBox(ariaLabel, keys) {
        const box = element("input", { type: "checkbox", className: "tick", ariaLabel });
        box.onchange = () => {
            keys().forEach((key) => this.ticked[box.checked ? "add" : "delete"](key));
            this.draw();
        };
        return box;
    }

    cell(column, row) {
        const properties = { className: "cell", name: column.name, row, shown: "" };
        if (column.choices.length) {
            const empty = element("option", { hidden: true });
            const options = column.choices.map((label) => new Option(label));
            return element("select", properties, empty, ...options);
        }
        const typing = { placeholder: column.blank, autocomplete: "off", spellcheck: false };
        const input = element("input", { ...properties, ...typing });
        if (column.kind in this.data.suggestions) input.setAttribute("list", column.kind);
        return input;
    }

    line(key) {
        const remove = element("button", { tabIndex: -1 }, "✕");
        remove.onclick = () => this.post({ action: "remove", rows: [key] });
        const cells = this.data.columns.map((column) => element("td", {}, this.cell(column, key)));
        return element("tr", { key }, edge(this.tickBox("", () => [key])), ...cells, edge(remove));
    }

    rows() {
        let rows = this.data.rows.map((row) => ({ ...row, cells: { ...row.cells } }));
        for (const { action, rows: keys, column, text } of this.pending) {
            const isMeant = (row) => keys?.includes(row.key) ?? true;
            if (action === "add") rows.push({ key: keys[0], cells: {}, faults: {} });
            if (action === "remove") rows = rows.filter((row) => !isMeant(row));
            if (action === "set") rows.filter(isMeant).forEach((row) => (row.cells[column] = text));
        }
        return rows;
    }

    // A row that stops matching the search, say, stays for as long as the visitor types in it.
    dropLines() {
        const keys = new Set(this.rows().map(({ key }) => key));
        for (const line of [...this.body.children])
            if (!keys.has(line.key) && !line.querySelector(".cell:focus")) line.remove();
    }

    // Lines are kept and mended, never rebuilt, so that focus and half-typed text stay.
    draw() {
        const rows = this.rows();
        const keys = new Set(rows.map(({ key }) => key));
        const lines = new Map([...this.body.children].map((line) => [line.key, line]));
        for (const key of this.ticked) if (!keys.has(key)) this.ticked.delete(key);
        let next = this.body.firstElementChild;
        for (const row of rows) {
            while (next && !keys.has(next.key)) next = next.nextElementSibling;
            const line = lines.get(row.key) ?? this.line(row.key);
            if (line === next) next = next.nextElementSibling;
            else this.body.insertBefore(line, next);
            this.fill(line, row);
        }
        this.drawTools(rows.length);
    }

    fill(line, { key, cells, faults, fixed }) {
        const name = cells.id || `new ${this.data.noun}`;
        line.querySelector(".tick").checked = this.ticked.has(key);
        line.querySelector(".tick").ariaLabel = `Tick ${name}`;
        line.querySelector("button").ariaLabel = `Remove ${name}`;
        line.querySelectorAll(".cell").forEach((cell, index) => {
            const text = cells[cell.name] ?? "";
            cell.ariaLabel = `${this.data.columns[index].heading} of ${name}`;
            cell.ariaInvalid = cell.name in faults;
            cell.readOnly = fixed?.includes(cell.name);
            cell.title = faults[cell.name] ?? "";
            if (isTyped(cell) || cell.value === text) return;
            cell.value = text;
            cell.shown = cell.value;
            if (cell.matches(":focus")) cell.select?.();
        });
    }

    drawTools(shown) {
        const { page, pages, range, scope, isSearchable } = this.data;
        const ticked = this.ticked.size;
        this.find(".scope").textContent = ticked ? `${ticked} ticked` : scope;
        this.find("thead .tick").checked = ticked > 0 && ticked === shown;
        this.find(".remove").textContent = `Remove ${ticked} ticked`;
        this.find(".remove").hidden = !ticked;
        this.find(".search").hidden = !isSearchable;
        this.find(".pager").hidden = pages < 2;
        this.find(".range").textContent = range;
        this.find(".previous").disabled = page === 0;
        this.find(".next").disabled = page === pages - 1;
    }
}

export default function ({ data, parentElement, setStateValue }) {
    const root = parentElement.querySelector(".editor");
    if (!editors.has(root)) editors.set(root, new TableEditor(root));
    const editor = editors.get(root);
    editor.update(data, setStateValue);
    // Text that is still being typed counts too, when the visitor reloads or leaves.
    window.addEventListener("pagehide", editor.commitAll);
    return () => {
        window.removeEventListener("pagehide", editor.commitAll);
        editor.commitAll();
    };
}
