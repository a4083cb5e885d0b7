// Edits wait here until the server acknowledges them, across changes of page and reloads.
// This file is put in front of each script that uses it; they share one outbox.
const outbox = (window.mdtspOutbox ??= (() => {
    const STORAGE_KEY = "mdtsp-unsent-edits";
    const sender = Math.random().toString(36).slice(2);
    let count = 0;
    let waiting = [];
    let lastSent = null;
    let channel = null;
    try {
        waiting = JSON.parse(sessionStorage.getItem(STORAGE_KEY)) ?? [];
    } catch {} // a browser may forbid storage, which only a reload needs

    function update() {
        document.documentElement.toggleAttribute("data-unsent-edits", waiting.length > 0);
        try {
            sessionStorage.setItem(STORAGE_KEY, JSON.stringify(waiting));
        } catch {}
        // Sending reruns the page, so only news is sent.
        if (channel && waiting.length && waiting.at(-1) !== lastSent) {
            lastSent = waiting.at(-1);
            channel.send(waiting);
        }
    }

    const unacknowledged = (edits, received) =>
        edits.filter((edit) => edit.number > (received[edit.sender] ?? 0));

    return {
        unacknowledged,
        waiting: () => waiting,
        uniqueKey: () => `${sender}-${++count}`,
        post(fields) {
            const edit = { ...fields, sender, number: ++count };
            waiting = [...waiting, edit];
            update();
            return edit;
        },
        // Streamlit may drop what was sent just before a change of page, so that sends it again.
        connect(page, send, received) {
            if (channel?.page !== page) lastSent = null;
            const own = (channel = { page, send });
            waiting = unacknowledged(waiting, received);
            update();
            return () => channel === own && (channel = null);
        },
    };
})());
