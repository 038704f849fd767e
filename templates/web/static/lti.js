// After a registration, the platform closes our frame when it is told to.
"use strict";

const platform = window.opener ?? window.parent;
const button = document.getElementById("close");
if (button && platform !== window) {
  button.hidden = false;
  button.addEventListener("click", () => platform.postMessage({ subject: "org.imsglobal.lti.close" }, "*"));
}
