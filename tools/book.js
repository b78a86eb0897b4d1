// Joins the player to plain controls, and to the frames that book_frames.py drew for each of them.
/* global Player, element, spoken, typedValue */

const ONE_AT_A_TIME = "On this page one control moves at a time, and the others go back to their starting values.";
const NOT_LOADED = "The pictures for this control could not be loaded. Check your connection, and move it again.";

/** What a script of ours holds. A page opened from disk may not fetch data in any other way. */
function loadData(file) {
  return new Promise((resolve, reject) => {
    const script = element("script", "", document.head);
    Object.assign(script, { onload: () => resolve(script.data), onerror: reject, src: file });
    for (const end of ["load", "error"]) script.addEventListener(end, () => script.remove());
  });
}

class BookExplorer {
  #files = new Map(); // by control: its frames, or null while they load
  #moved; // the control that is away from its start, and its stop

  constructor(root, scene) {
    this.scene = scene;
    this.player = new Player(root, scene, () => this.#move());
    const grid = element("div", "asp-controls", root);
    this.setters = scene.controls.map((control) => this.#build(control, element("div", "asp-control", grid)));
    if (scene.controls.length > 1) element("div", "asp-limit", root, ONE_AT_A_TIME);
    this.#move();
  }

  /** Make one control, and return the function that puts it at a value. */
  #build(control, box) {
    element("div", "", box).innerHTML = control.html;
    const row = element("div", "asp-row", box);
    const input = element(control.menu ? "select" : "input", "", row);
    input.ariaLabel = control.name;
    input.oninput = () => this.#move(control, control.stops[input.value]);
    for (const reach of ["pointerenter", "focusin"]) box.addEventListener(reach, () => this.#load(control));
    if (control.menu) {
      control.stops.forEach((option, place) => input.add(new Option(option, place)));
      return (value) => (input.value = control.stops.indexOf(value));
    }
    Object.assign(input, { type: "range", min: 0, max: control.stops.length - 1 });
    const typed = Object.assign(element("input", "asp-typed", row), { inputMode: "decimal" });
    typed.ariaLabel = `${control.name}, typed`;
    typed.onmousedown = (event) => {
      event.preventDefault(); // or a caret goes among the old digits, and the new ones are spliced in
      typed.focus();
      typed.select();
    };
    typed.onchange = () => {
      const { value, remark } = typedValue(control, typed.value);
      if (value === undefined) this.#move(this.#moved?.control, this.#moved?.value);
      else this.#move(control, value);
      this.player.remark(remark);
      if (document.activeElement === typed) typed.select();
    };
    return (value) => {
      input.value = control.stops.indexOf(value);
      input.ariaValueText = spoken(control, value);
      typed.value = Number(value.toPrecision(6));
    };
  }

  #move(control, value) {
    this.#moved = control && { control, value };
    this.scene.controls.forEach((other, index) => this.setters[index](other === control ? value : other.start));
    this.player.remark("");
    if (control) this.#load(control);
    this.#update();
  }

  async #load(control) {
    if (this.#files.has(control)) return;
    this.#files.set(control, null);
    try {
      this.#files.set(control, await loadData(control.file));
    } catch {
      this.#files.delete(control);
    }
    this.#update();
  }

  #update() {
    const { control, value } = this.#moved ?? {};
    const frames = this.#files.get(control);
    if (value === control?.start) this.player.show(this.scene.first);
    else if (frames) this.player.show(frames[control.stops.indexOf(value)]);
    else if (frames === null) this.player.wait();
    else this.player.refuse(NOT_LOADED);
  }
}

addEventListener("DOMContentLoaded", () => {
  for (const root of document.querySelectorAll(".asp-explorer")) {
    new BookExplorer(root, JSON.parse(root.dataset.scene));
  }
});
