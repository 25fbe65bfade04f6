// Plays a chart's frames from a real button and slider, since Plotly's own cannot be reached by keyboard.
(() => {
  if (window.burdenPlayer) return;
  window.burdenPlayer = true;
  const INSTANT = { mode: "immediate", frame: { duration: 0, redraw: true }, transition: { duration: 0 } };
  const MILLISECONDS_A_FRAME = 60;
  const parts = (player) => [player.querySelector("button"), player.querySelector("input")];

  async function show(player, index) {
    const chart = player.closest('[class*="st-key-frame-"]').querySelector(".js-plotly-plot");
    parts(player)[1].value = index;
    await window.Plotly.animate(chart, [String(index)], INSTANT).catch(() => {});
  }

  async function play(player) {
    const [button, slider] = parts(player);
    const run = (player.run = Symbol());
    const last = Number(slider.max);
    const first = Number(slider.value) < last ? Number(slider.value) : 0;
    const began = performance.now();
    button.textContent = "Pause";
    // Frames follow the clock, so that a slow computer skips some and does not lag.
    for (let index = first; player.run === run && player.isConnected && index < last; ) {
      index = Math.min(first + Math.round((performance.now() - began) / MILLISECONDS_A_FRAME), last);
      await show(player, index);
      await new Promise(requestAnimationFrame);
    }
    if (player.run === run) pause(player);
  }

  function pause(player) {
    player.run = null;
    parts(player)[0].textContent = "Play";
  }

  document.addEventListener("click", ({ target }) => {
    const player = target.closest(".player button")?.parentElement;
    if (player) (player.run ? pause : play)(player);
  });
  document.addEventListener("input", ({ target }) => {
    const player = target.closest(".player");
    if (!player) return;
    pause(player);
    show(player, Number(target.value));
  });
})();
