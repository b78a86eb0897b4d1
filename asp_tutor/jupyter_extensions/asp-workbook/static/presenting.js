// What a lecture needs from jupyterlab-deck and no setting can give. The rest is in jupyter_settings.
{
  const CLICKER = { PageDown: "deck:forward", PageUp: "deck:back" };
  const JUST_A_CALL = /^(figures\.\w+\(.*\)|(\w+) = exercise\(.*\)\n\2)$/;

  /** Dress a notebook for its slides, until `signal` is aborted. */
  const present = (app, notebook, signal) => {
    const undo = (action) => signal.addEventListener("abort", action);
    const on = (type, handler) => document.addEventListener(type, handler, { signal, capture: true });

    // A slider or an editor would take these keys before JupyterLab's shortcuts could.
    on("keydown", (event) => {
      if (!CLICKER[event.key]) return;
      event.preventDefault();
      event.stopPropagation();
      notebook.mode = "command"; // or the next slide's text opens for editing
      app.commands.execute(CLICKER[event.key]);
      notebook.activate();
    });
    // Other clickers send arrows, so what the mouse has let go of gives the keys back.
    on("pointerup", () => {
      const held = document.activeElement;
      if (held.matches(".noUi-handle, button")) held.closest(".jp-Cell")?.focus();
    });

    for (const cell of notebook.widgets) {
      cell.toggleClass("asp-just-a-call", JUST_A_CALL.test(cell.model.sharedModel.getSource()));
    }
    // The settings' rule opens these too, even in a cell drawn later, but only in browsers from 2025.
    for (const fold of notebook.node.querySelectorAll(".jp-MarkdownOutput details:not([open])")) {
      fold.open = true;
      undo(() => (fold.open = false));
    }
    undo(() => requestAnimationFrame(() => notebook.scrollToItem(notebook.activeCellIndex, "center")));
  };

  const activate = (app) => {
    let lecture;
    new MutationObserver(() => {
      lecture?.abort();
      lecture = new AbortController();
      const notebook = app.shell.currentWidget?.content;
      if (document.body.dataset.jpDeckMode && notebook?.activeCell) present(app, notebook, lecture.signal);
    }).observe(document.body, { attributeFilter: ["data-jp-deck-mode"] });
  };

  // The form in which JupyterLab loads a prebuilt extension. With no imports, there is nothing to build.
  const plugin = { id: "asp-workbook:presenting", autoStart: true, activate };
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["asp-workbook"] = { init() {}, get: async () => () => ({ __esModule: true, default: plugin }) };
}
