"""The widget's script: it shows the HTML that Python sends, and sends each click back."""

SCRIPT = """
export default {
  render({ model, el }) {
    const show = () => {
      const hadFocus = el.contains(el.getRootNode().activeElement);
      el.innerHTML = model.get("_shown").html;
      if (hadFocus) el.focus({ preventScroll: true });
    };
    el.tabIndex = -1;
    el.style.outline = "none";
    el.style.color = "var(--jp-content-font-color1, inherit)";
    el.addEventListener("click", (event) => {
      const action = event.target.closest("button")?.dataset.action;
      if (action) {
        model.send({ action, excludes: event.shiftKey, turn: model.get("_shown").turn });
      }
    });
    model.on("change:_shown", show);
    show();
    return () => model.off("change:_shown", show);
  },
};
"""
