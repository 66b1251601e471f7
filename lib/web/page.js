"use strict";

const RATE = 48000;
const element = (id) => document.getElementById(id);
const library = loadFfconv().then((module) => new Filters(module));

// Shows what `work` returns, or its error, in a status line.
async function report(id, work) {
  try {
    element(id).textContent = await work(await library);
    element(id).className = "";
  } catch (error) {
    element(id).textContent = error.message;
    element(id).className = "error";
  }
}

function onFile(id, take) {
  const zone = element(id);
  const input = zone.querySelector("input");
  input.onchange = () => input.files.length && take(input.files[0]);
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    if (event.dataTransfer.files.length === 0) return;
    input.files = event.dataTransfer.files;
    input.onchange();
  };
}
// Otherwise the browser leaves the page for the dropped file.
window.ondragover = window.ondrop = (event) => event.preventDefault();

const refuse = (file, kind) => () => {
  throw new Error(`${file.name} is not a ${kind} that this browser reads.`);
};

let picture = null;

function gaussian(sigma) {
  const radius = Math.round(4 * sigma);
  const side = 2 * radius + 1;
  const bell = Array.from({ length: side }, (_, i) => Math.exp(-(((i - radius) / sigma) ** 2) / 2));
  const sum = bell.reduce((a, b) => a + b);
  const taps = new Float32Array(side * side);
  return taps.map((_, i) => (bell[i % side] * bell[Math.floor(i / side)]) / sum ** 2);
}

function blur(filters) {
  if (!picture) return "";
  const taps = gaussian(element("sigma").valueAsNumber);
  const start = performance.now();
  const blurred = filters.filterPicture(picture, taps, 50);
  const time = performance.now() - start;
  element("blurred").getContext("2d").putImageData(blurred, 0, 0);
  return `Blurred ${picture.width} × ${picture.height} pixels in ${time.toFixed(0)} ms.`;
}

onFile("picture", (file) => report("picture-status", async (filters) => {
  const bitmap = await createImageBitmap(file).catch(refuse(file, "picture"));
  const { width, height } = bitmap;
  const context = Object.assign(element("blurred"), { width, height, hidden: false }).getContext("2d");
  // On white, since the hidden colours of transparent pixels would bleed.
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0);
  picture = context.getImageData(0, 0, width, height);
  return blur(filters);
}));

element("sigma").oninput = () => {
  element("sigma-text").textContent = element("sigma").value;
  report("picture-status", blur);
};

function pluckedNotes() {
  const samples = new Float32Array(2 * RATE);
  [220, 277, 330, 440].forEach((pitch, note) => {
    for (let i = 0; i < 0.4 * RATE; i++) {
      const saw = 2 * (((pitch * i) / RATE) % 1) - 1;
      samples[(note * RATE) / 2 + i] = saw * Math.exp((-16 * i) / RATE);
    }
  });
  return [samples];
}

// Sounds are arrays of channels.
let sound = pluckedNotes();
let response = null;
let speakers = null;
let playing = null;

async function decode(file) {
  const decoder = new OfflineAudioContext(1, 1, RATE);
  const buffer = await decoder.decodeAudioData(await file.arrayBuffer()).catch(refuse(file, "sound"));
  if (buffer.numberOfChannels > 2)
    throw new Error(`${file.name} has ${buffer.numberOfChannels} channels; this page takes one or two.`);
  return Array.from({ length: buffer.numberOfChannels }, (_, i) => buffer.getChannelData(i));
}

// At half of full scale, since a response may have any gain.
function play(channels) {
  const peak = Math.max(...channels.map((samples) =>
    samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 1e-30)));
  speakers ??= new AudioContext();
  const buffer = speakers.createBuffer(channels.length, channels[0].length, RATE);
  channels.forEach((samples, i) => buffer.copyToChannel(samples.map((x) => (0.5 * x) / peak), i));
  playing?.stop();
  playing = new AudioBufferSourceNode(speakers, { buffer });
  playing.connect(speakers.destination);
  playing.start();
  speakers.resume();
}

function playFiltered(filters) {
  if (!response) return "Now drop a response.";
  const length = sound[0].length + response[0].length - 1;
  const start = performance.now();
  const channels = Array.from({ length: Math.max(sound.length, response.length) }, (_, i) =>
    filters.convolve(sound[i % sound.length], response[i % response.length], length));
  const time = performance.now() - start;
  play(channels);
  const seconds = (length / RATE).toFixed(1);
  return `Filtered ${seconds} s with ${response[0].length} taps in ${time.toFixed(0)} ms.`;
}

onFile("response", (file) => report("sound-status", async (filters) => {
  response = await decode(file);
  element("play").disabled = false;
  return playFiltered(filters);
}));
onFile("sound", (file) => report("sound-status", async (filters) => {
  sound = await decode(file);
  return playFiltered(filters);
}));
element("play").onclick = () => report("sound-status", playFiltered);
element("play-dry").onclick = () => play(sound);
element("stop").onclick = () => playing?.stop();
