// The body of a slider's oninput handler.
const box = this.closest(".og-slider");
const frames = box.querySelectorAll(".og-frame");
frames.forEach((frame, k) => (frame.style.display = k === this.valueAsNumber ? "block" : "none"));
box.querySelector("output").textContent = this.ariaValueText = frames[this.value].dataset.name;
