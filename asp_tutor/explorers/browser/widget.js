// Joins the player to an explorer's ipywidgets controls and to its kernel.
// view.py puts player.js and supply.js in front of this file.
/* global Player, Supply, nearestStop, spoken, typedValue */

const PATIENCE = 2000; // milliseconds without a frame before the student is told why
// File ▸ Download asks the server for the file. This button, from jupyter-offlinenotebook, does not.
const RESCUE = "If Binder has dropped you, keep this tab open and press Download in the notebook's toolbar.";
const SLOW =
  "Waiting for Python to draw this setting. It may be busy with another cell. If this goes on, " +
  `choose Kernel ▸ Restart Kernel and Run All Cells. ${RESCUE}`;
const STOPPED =
  "Python has stopped or restarted, so nothing new can be drawn here. " +
  `Your answers are still on this page. Choose Run ▸ Run All Cells to wake the sliders. ${RESCUE}`;
const CUT_OFF =
  "The connection to Python is lost, so nothing new can be drawn here. Your answers are still on this page, " +
  `but Save and File ▸ Download will fail. ${RESCUE} Then open that file in a new session.`;

class LiveExplorer {
  #along; // the control that the student has reached for
  #stopped = false;
  #ended = false;
  #resetting = false;
  #timer;
  #overdue = false;
  #root;

  constructor(el, scene, models, channel, kernel) {
    Object.assign(this, { el, controls: scene.controls, models, channel, kernel });
    this.player = new Player(el, scene, () => this.#reset());
    this.supply = new Supply(scene, (request) => channel.send(request), () => this.#update());
  }

  /** Follow the controls and the kernel until `signal` is aborted. */
  start(signal) {
    const undo = (action) => signal.addEventListener("abort", action);
    const on = (model, event, handler) => {
      model.on(event, handler);
      undo(() => model.off(event, handler));
    };
    this.models.forEach((model, index) => on(model, `change:${this.#trait(index)}`, () => this.#moved(index)));
    on(this.channel, "msg:custom", (reply) => {
      this.supply.receive(reply);
      this.#update();
    });
    on(this.channel, "comm_live_update", () => this.#update());
    // anywidget does not promise a kernel. Without one, a reply that never comes is all there is to go by.
    const watchers = {
      statusChanged: (_, status) => /restarting|dead/.test(status) && this.#stop(),
      disposed: () => this.#stop(),
      connectionStatusChanged: () => {
        this.supply.forget();
        this.#update();
      },
    };
    for (const [name, watcher] of Object.entries(watchers)) {
      this.kernel?.[name]?.connect(watcher);
      undo(() => this.kernel?.[name]?.disconnect(watcher));
    }
    // The controls are drawn in their own time, and each changes the explorer's size as it comes.
    const sizes = new ResizeObserver(() => this.#adopt(sizes, signal));
    sizes.observe(this.el);
    undo(() => sizes.disconnect());
    undo(() => (this.#ended = true));
    this.#adopt(sizes, signal);
    this.#update();
  }

  #trait(index) {
    // A menu, or a slider with uneven stops, holds a place in its list.
    return this.models[index].has("index") ? "index" : "value";
  }

  #value(index) {
    const [control, value] = [this.controls[index], this.models[index].get(this.#trait(index))];
    if (this.#trait(index) === "index") return control.stops[value];
    // A slider's arithmetic gives 0.30000000000000004 for the stop at 0.3.
    const stop = nearestStop(control, value);
    return Math.abs(stop - value) < 1e-9 * (control.stops.at(-1) - control.stops[0]) ? stop : value;
  }

  #set(index, value) {
    const [control, trait] = [this.controls[index], this.#trait(index)];
    const stop = control.menu ? value : nearestStop(control, value);
    this.models[index].set(trait, trait === "index" ? control.stops.indexOf(stop) : value);
    if (!this.#trouble()) this.models[index].save_changes();
  }

  #reset() {
    this.#resetting = true;
    this.controls.forEach((control, index) => this.#set(index, control.start));
    this.#resetting = false;
    this.#reach(undefined);
  }

  #moved(index) {
    this.#describe(index);
    this.player.remark("");
    if (!this.#resetting) this.#update();
  }

  #reach(index) {
    this.#along = index;
    this.#update();
  }

  #stop() {
    this.#stopped = true;
    this.#update();
  }

  #trouble() {
    if (this.#stopped || !this.channel.comm_live) return STOPPED;
    return (this.kernel?.connectionStatus ?? "connected") === "connected" ? "" : CUT_OFF;
  }

  #update() {
    if (this.#ended) return;
    const values = this.controls.map((_, index) => this.#value(index));
    const [frame, trouble] = [this.supply.frame(values), this.#trouble()];
    this.player.warn(trouble);
    if (frame || trouble) {
      clearTimeout(this.#timer);
      [this.#timer, this.#overdue] = [undefined, false];
    } else {
      this.#timer ??= setTimeout(() => {
        this.#overdue = true;
        this.#update();
      }, PATIENCE);
    }
    if (frame) this.player.show(frame);
    else if (trouble) this.player.refuse("There is no picture for this setting. The note below says why.");
    else if (this.#overdue) this.player.refuse(SLOW);
    else this.player.wait();
    const ready = !trouble && this.supply.fetch(values, this.#along);
    this.player.node.dataset.ready = ready ? this.#along : "";
  }

  #boxes() {
    return [...(this.#root?.querySelectorAll(".asp-control") ?? [])];
  }

  #indexOf(node) {
    const index = this.#boxes().indexOf(node?.closest?.(".asp-control"));
    return index < 0 ? undefined : index;
  }

  #adopt(sizes, signal) {
    if (!this.#root) {
      this.#root = this.el.closest(".asp-explorer");
      if (!this.#root) return;
      sizes.observe(this.#root);
      this.#listen((type, handler) => this.#root.addEventListener(type, handler, { signal, capture: true }));
    }
    this.controls.forEach((_, index) => this.#describe(index));
  }

  #listen(on) {
    const reach = (node) => {
      const index = this.#indexOf(node) ?? this.#indexOf(document.activeElement);
      if (index !== this.#along) this.#reach(index);
    };
    const isReadout = (event) => event.target.matches(".widget-readout");
    // Not pointerover, which also comes when the page shifts under a resting mouse.
    // A hand that strays from the track in mid-drag has not let go.
    on("pointermove", (event) => !event.buttons && reach(event.target));
    on("pointerleave", (event) => {
      if (event.target === this.#root && !event.buttons && event.pointerType === "mouse") reach(null);
    });
    on("pointerdown", (event) => reach(event.target));
    on("focusin", (event) => {
      reach(event.target);
      if (isReadout(event)) getSelection().selectAllChildren(event.target);
    });
    on("mousedown", (event) => {
      if (!isReadout(event)) return;
      event.preventDefault(); // or a caret goes among the old digits, and the new ones are spliced in
      event.target.focus();
      getSelection().selectAllChildren(event.target);
    });
    on("focusout", (event) => {
      if (isReadout(event)) this.#take(event.target);
      reach(event.relatedTarget);
    });
    on("keydown", (event) => {
      if (!event.shiftKey) reach(event.target);
      if (isReadout(event) && event.key === "Enter") {
        event.preventDefault();
        event.stopPropagation(); // ipywidgets would read 2,5 as 2
        this.#take(event.target);
        getSelection().selectAllChildren(event.target);
      }
    });
  }

  /** Move a slider to the value typed beside it. */
  #take(readout) {
    const index = this.#indexOf(readout);
    const shown = () => this.models[index].readout_formatter?.(this.#value(index)) ?? String(this.#value(index));
    if (readout.textContent === shown()) return;
    const { value, remark } = typedValue(this.controls[index], readout.textContent);
    if (value !== undefined) this.#set(index, value);
    readout.textContent = shown();
    this.player.remark(remark);
  }

  /** Name a control for a screen reader, and let any slider's number be typed. ipywidgets does neither. */
  #describe(index) {
    const [control, box] = [this.controls[index], this.#boxes()[index]];
    const label = (selector, attributes) => {
      for (const pair of Object.entries(attributes)) box?.querySelector(selector)?.setAttribute(...pair);
    };
    label("select", { "aria-label": control.name });
    label(".noUi-handle", { "aria-label": control.name, "aria-valuetext": spoken(control, this.#value(index)) });
    label(".widget-readout", { "aria-label": `${control.name}, typed`, role: "textbox" });
    label(".widget-readout", { contenteditable: true, inputmode: "decimal" });
  }
}

export default {
  async render({ model, el }) {
    const manager = model.widget_manager;
    const ids = [model.get("channel_id"), ...model.get("control_ids")];
    const [channel, ...models] = await Promise.all(ids.map((id) => manager.get_model(id)));
    const ending = new AbortController();
    new LiveExplorer(el, model.get("scene"), models, channel, manager.kernel).start(ending.signal);
    return () => ending.abort();
  },
};
