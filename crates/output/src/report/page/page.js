"use strict";
// The page is complete without this script, so its controls stay hidden until it runs.

for (const button of document.querySelectorAll("button[data-save]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const svg = new XMLSerializer().serializeToString(button.closest("figure").querySelector("svg"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    link.download = button.dataset.save;
    link.click();
  });
}

const search = document.querySelector("input[type=search]");
if (search) {
  search.hidden = false;
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    for (const item of document.querySelectorAll("[data-station]")) {
      item.hidden = !item.dataset.station.toLowerCase().includes(wanted);
    }
  });
}

for (const link of document.querySelectorAll("a[href^='#station-']")) {
  link.addEventListener("click", () => {
    document.querySelector(link.hash).parentElement.open = true;
  });
}
