// The benchmark's stopwatches, which run in the page so that Playwright's own delay is left out.

const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
const handleOf = (cell) => cell.querySelector(".noUi-handle");
// Ours writes its numbers with each frame, and interact replaces its image.
const pictureOf = (cell) =>
  cell.querySelector(".asp-player:not(.asp-waiting) .asp-numbers > *, .jupyter-widgets .jp-RenderedImage img");

window.stopwatches = {
  /** From a key press on the first slider until the new picture has been painted. */
  async move(cell, key) {
    const before = pictureOf(cell);
    const changed = new Promise((done) => {
      const watcher = new MutationObserver(() => {
        if (![null, before].includes(pictureOf(cell))) done(watcher.disconnect());
      });
      watcher.observe(cell, { childList: true, subtree: true });
    });
    const start = performance.now();
    handleOf(cell).dispatchEvent(new KeyboardEvent("keydown", { key }));
    await changed;
    await pictureOf(cell).decode?.();
    await painted();
    return performance.now() - start;
  },

  /** Drag along the whole track and back, a step to each paint. Paints a second, and how many lagged. */
  async drag(cell) {
    const steps = 60;
    const [knob, track] = [handleOf(cell), cell.querySelector(".noUi-base")].map((n) => n.getBoundingClientRect());
    const mouse = (type, clientX) =>
      handleOf(cell).dispatchEvent(new MouseEvent(type, { clientX, clientY: knob.y, buttons: 1, bubbles: true }));
    const pictures = new Set();
    let lagging = 0;
    mouse("mousedown", knob.x + knob.width / 2);
    const start = performance.now();
    for (let step = 0; step < steps; step++) {
      mouse("mousemove", track.x + track.width * Math.abs(1 - (2 * step) / steps));
      await new Promise(requestAnimationFrame);
      if (pictureOf(cell)) pictures.add(pictureOf(cell));
      else lagging++;
    }
    const seconds = (performance.now() - start) / 1000;
    mouse("mouseup", track.right);
    if (pictures.size < 2) throw new Error("The drag did not move the slider.");
    return [steps / seconds, lagging];
  },

  /** A cell that does nothing, from sending it to its reply. */
  async cell() {
    const start = performance.now();
    await window.jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({ code: "0" }).done;
    return performance.now() - start;
  },
};
