// For lab.py: step a deck on to the cell at `last`, and measure the slide once it has been drawn.
async (last) => {
  const { commands, shell } = window.jupyterapp;
  const notebook = shell.currentWidget.content;
  while (notebook.activeCellIndex < last) {
    const before = notebook.activeCellIndex;
    await commands.execute("deck:forward");
    if (notebook.activeCellIndex === before) throw new Error(`The deck stops at cell ${before}.`);
  }
  if (!notebook.widgets[last].hasClass("jp-deck-mod-visible")) throw new Error(`Cell ${last} is not shown.`);
  // Cells take their true height only once they have been drawn.
  let [height, earlier] = [-1];
  while (height !== earlier) {
    await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    [height, earlier] = [notebook.viewportNode.scrollHeight, height];
  }
  const cells = notebook.widgets.filter((cell) => cell.hasClass("jp-deck-mod-visible"));
  const shown = (selector) =>
    cells.flatMap(({ node }) => [...node.querySelectorAll(selector)]).filter((part) => part.offsetWidth);
  const right = (part) => part.getBoundingClientRect().right;
  const edge = (part) => Math.min(innerWidth, right(part.closest(".cm-editor, .jp-RenderedHTMLCommon, .jp-Cell")));
  const source = (part) => cells.find(({ node }) => node.contains(part)).model.sharedModel.getSource();
  const tooWide = shown("mjx-math, .cm-content, code, table").filter((part) => right(part) > edge(part) + 1);
  return { height, code: shown(".cm-content").map(source), too_wide: [...new Set(tooWide.map(source))] };
};
