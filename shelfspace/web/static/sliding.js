// After an edit, products slide from where they stood, so that the eye can follow them.

const shapes = () => [...document.querySelectorAll("#drawing .product")];

function placeOf(shape) {
  const { x, bottom } = shape.querySelector(".outline").getBoundingClientRect();
  return { x: x + scrollX, y: bottom + scrollY };
}

export function placesNow() {
  const isWanted = document.body.dataset.open === "shelf" && !matchMedia("(prefers-reduced-motion)").matches;
  return isWanted && new Map(shapes().map((shape) => [shape.dataset.index, placeOf(shape)]));
}

export function slideFrom(places) {
  const moves = shapes().map((shape) => [shape, places.get(shape.dataset.index), placeOf(shape), shape.getScreenCTM().a]);
  for (const [shape, from, to, scale] of moves) {
    if (from && Math.hypot(from.x - to.x, from.y - to.y) > 1) {
      const translate = `${(from.x - to.x) / scale}px ${(from.y - to.y) / scale}px`;
      shape.animate({ translate: [translate, "0 0"] }, { duration: 220, easing: "ease-out" });
    }
  }
}
