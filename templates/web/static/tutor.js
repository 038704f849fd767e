// The tutor works without this. It shows on the circuit which branches are ticked, and saves a click on a desktop.
function showPicks() {
  for (const label of document.querySelectorAll("#circuit label")) label.classList.toggle("is-picked", label.control.checked);
}
document.addEventListener("change", showPicks);
showPicks();

if (matchMedia("(pointer: fine)").matches) document.getElementById("answer")?.focus({ preventScroll: true });

// A wide circuit scrolls sideways, to the branch in hand.
const marked = document.querySelector("#circuit .marked");
if (marked) {
  const frame = document.querySelector("#circuit > div");
  frame.scrollLeft = marked.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth / 2;
}
