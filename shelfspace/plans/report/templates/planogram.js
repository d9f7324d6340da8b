// Show a product's details at once, also on touch. Its <title> is set aside meanwhile, or both would show.
const details = document.getElementById("details");
let shown = null;
function showDetails(event) {
  const product = event.target.closest(".product");
  if (shown && shown.product !== product) {
    shown.product.prepend(shown.title);
    shown = null;
  }
  details.hidden = !product;
  if (!product) return;
  shown ??= { product, title: product.removeChild(product.querySelector("title")) };
  details.textContent = shown.title.textContent;
  details.style.left = details.style.top = 0;
  const beside = (at, size, room) => `${Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 0)}px`;
  const { clientWidth, clientHeight } = document.documentElement;
  details.style.top = beside(event.clientY, details.offsetHeight, clientHeight);
  details.style.left = beside(event.clientX, details.offsetWidth, clientWidth);
}
document.addEventListener("pointermove", showDetails);
document.addEventListener("pointerdown", showDetails);
