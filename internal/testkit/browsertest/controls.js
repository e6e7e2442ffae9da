// Finds controls the way a person does. Each function throws unless there is
// exactly one match, and says what the page offers instead.
(() => {
  const shown = (element) => element.checkVisibility();
  const caption = (element) =>
    (element.innerText || element.ariaLabel || element.value || "").replace(/\s+/g, " ").trim();

  function only(matches, offered) {
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) throw new Error(`${matches.length} elements match; use a selector that picks one`);
    throw new Error(`nothing matches; ${location.pathname} offers ${JSON.stringify(offered)}`);
  }

  function select(selector) {
    try {
      return [...document.querySelectorAll(selector)];
    } catch {
      return []; // A caption, not a selector.
    }
  }

  function clickable(target) {
    const controls = select("button, a[href], summary, label, input[type=submit]").filter(shown);
    const captioned = controls.filter((control) => caption(control) === target);
    // A form's button wins over a link that leads to the form.
    const buttons = captioned.filter((control) => control.matches("button, input"));
    const matches = [buttons, captioned, select(target).filter(shown)].find((list) => list.length > 0);
    return only(matches ?? [], controls.map(caption));
  }

  function field(name) {
    const fields = select("input:not([type=hidden]), textarea, select")
      .filter((field) => shown(field) || field.type === "file");
    return only(fields.filter((field) => field.name === name), fields.map((field) => field.name));
  }

  // aim returns the point to click, having checked that a click there would work.
  function aim(target, submits) {
    const element = clickable(target);
    if (element.disabled) throw new Error("it is disabled");
    if (submits && element.type === "submit" && !element.formNoValidate && !element.form?.noValidate) {
      const invalid = element.form?.querySelector(":is(input, textarea, select):invalid");
      if (invalid) throw new Error(`the browser refuses field "${invalid.name}": ${invalid.validationMessage}`);
    }
    element.scrollIntoView({ block: "center", behavior: "instant" });
    const box = element.getClientRects()[0];
    const point = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    const top = document.elementFromPoint(point.x, point.y);
    if (!element.contains(top)) throw new Error(`it is covered by <${top?.localName}>`);
    return point;
  }

  function fill(name, value) {
    const element = field(name);
    if (element.disabled || element.readOnly) throw new Error("it cannot be edited");
    element.focus();
    element.value = value;
    if (element.localName === "select" && element.value !== value) throw new Error("it has no such option");
    for (const type of ["input", "change"]) element.dispatchEvent(new Event(type, { bubbles: true }));
  }

  return { aim, field, fill };
})()
