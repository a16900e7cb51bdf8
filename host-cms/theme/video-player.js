// Puts a Play button above each marked video link. Nothing is loaded from YouTube or Vimeo until it is pressed.
// Visitors get this file as it is, so it is JavaScript.
for (const holder of document.querySelectorAll("span.video-player[data-player]")) {
  if (!(holder instanceof HTMLElement)) continue;
  const { player = "", service } = holder.dataset;
  // Any writer can set data attributes, so the address is checked again.
  if (!/^https:\/\/(?:www\.youtube-nocookie\.com\/embed|player\.vimeo\.com\/video)\//.test(player)) continue;
  const label = holder.textContent.trim();
  const title = /^\S+\/\S+$/.test(label) ? `${service} video` : label;
  const button = document.createElement("button");
  button.type = "button";
  button.lang = "en";
  button.textContent = `Play video from ${service}`;
  if (title === label) button.setAttribute("aria-label", `${button.textContent}: ${title}`);
  button.addEventListener("click", () => {
    const frame = document.createElement("iframe");
    frame.title = title;
    frame.width = "640";
    frame.height = "360";
    frame.allow = "autoplay; encrypted-media; fullscreen; picture-in-picture";
    // YouTube refuses to play for a page that does not say which site it is on.
    frame.referrerPolicy = "strict-origin-when-cross-origin";
    frame.src = player;
    button.replaceWith(frame);
    frame.focus();
  });
  holder.prepend(button);
}
