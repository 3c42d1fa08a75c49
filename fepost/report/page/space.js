// The 3D view. space.py writes its data. It draws only when something has changed.
import * as THREE from "three";
import { OrbitControls } from "orbit";

const byId = (id) => document.getElementById(id);
const vector = (values) => new THREE.Vector3(...values);
const models = JSON.parse(byId("models").textContent);
const stage = byId("stage"), canvas = stage.querySelector("canvas");
const HIDDEN = 255, CORNERS = [0, 1, 2, 0, 2, 3];
const HINT = "Drag to turn, right-drag to move, scroll to zoom. Click a row of a table to fly there.";

async function unpacked(text, Kind) {
  const deflated = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const size = Kind.BYTES_PER_ELEMENT, count = planes.length / size, bytes = new Uint8Array(planes.length);
  for (let plane = 0; plane < size; plane++)
    for (let i = 0; i < count; i++) bytes[i * size + plane] = planes[plane * count + i];
  return new Kind(bytes.buffer);
}

function element(parent, tag, text = "", attributes = {}) {
  const made = document.createElementNS(parent.namespaceURI, tag);
  made.textContent = text;
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return parent.appendChild(made);
}

const uniforms = {
  palette: { value: new THREE.DataTexture(new Uint8Array(1024), 256, 1) },
  ball: { value: new THREE.Vector4() },
  plane: { value: new THREE.Vector4() },
};

function material(colour) {
  return new THREE.ShaderMaterial({
    uniforms, side: THREE.DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    vertexShader: `attribute float level; uniform sampler2D palette;
      out vec3 at, seen, own; out vec2 within;
      void main() {
        int corner = gl_VertexID % 6;
        within = vec2(corner == 1 || corner == 2 || corner == 4, corner == 2 || corner > 3);
        at = position; seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
        own = texelFetch(palette, ivec2(level, 0), 0).rgb;
        gl_Position = level == ${HIDDEN}.0 ? vec4(2.0, 2.0, 2.0, 1.0) : projectionMatrix * vec4(seen, 1.0);
      }`,
    fragmentShader: `uniform vec4 ball, plane; in vec3 at, seen, own; in vec2 within;
      void main() {
        vec3 colour = own;
        ${colour}
        if ((ball.w > 0.0 && distance(at, ball.xyz) > ball.w) || dot(at, plane.xyz) > plane.w) discard;
        gl_FragColor = vec4(colour, 1.0);
      }`,
  });
}

const PLATES = material(`
  vec2 pixel = max(fwidth(within), 1e-6), gap = min(within, 1.0 - within) / pixel;
  float side = (1.0 - smoothstep(0.5, 1.5, min(gap.x, gap.y))) * smoothstep(6.0, 24.0, 1.0 / max(pixel.x, pixel.y));
  float light = abs(dot(normalize(cross(dFdx(seen), dFdy(seen))), normalize(vec3(0.25, 0.6, 0.75))));
  colour *= (0.78 + 0.22 * light) * (1.0 - 0.35 * side);`);
const BEAMS = material("colour *= 0.66;"), EDGES = material("colour = vec3(0.2, 0.24, 0.28);");

async function built(model) {
  const xyz = await unpacked(model.xyz, Float32Array), nodes = await unpacked(model.nodes, Int32Array);
  for (let i = 1; i < nodes.length; i++) nodes[i] += nodes[i - 1];
  const [quads, beams, edges] = model.counts, count = xyz.length / 3;
  const geometry = (vertices, nodeOf) => {
    const position = new Float32Array(3 * vertices);
    for (let i = 0; i < vertices; i++)
      for (let axis = 0, node = nodes[nodeOf(i)]; axis < 3; axis++) position[3 * i + axis] = xyz[axis * count + node];
    return new THREE.BufferGeometry()
      .setAttribute("position", new THREE.BufferAttribute(position, 3))
      .setAttribute("level", new THREE.BufferAttribute(new Uint8Array(vertices), 1));
  };
  const scene = new THREE.Scene().add(
    new THREE.Mesh(geometry(6 * quads, (i) => 4 * Math.floor(i / 6) + CORNERS[i % 6]), PLATES),
    new THREE.LineSegments(geometry(2 * beams, (i) => 4 * quads + i), BEAMS),
    new THREE.LineSegments(geometry(2 * edges, (i) => 4 * quads + 2 * beams + i), EDGES),
  );
  const box = new THREE.Box3().setFromObject(scene);
  const levels = await Promise.all(model.fields.map((field) => unpacked(field.levels, Uint8Array)));
  const parts = await Promise.all(model.parts.map(([, members]) => unpacked(members, Uint8Array)));
  return { ...model, scene, box, levels, members: parts, whole: box.getBoundingSphere(new THREE.Sphere()) };
}

function showScale(field) {
  const scale = byId("scale"), css = (level) => `rgb(${field.palette[level]})`;
  scale.replaceChildren();
  element(element(scale, "div"), "strong", field.label);
  if (field.ticks.length) {
    const ramp = element(scale, "div", "", { class: "ramp" });
    ramp.style.background = `linear-gradient(to right, ${Array.from({ length: 11 }, (_, i) => css(Math.round(24.9 * i)))})`;
    for (const [at, text] of field.ticks) element(ramp, "span", text).style.left = `${100 * at}%`;
  }
  for (const [level, name] of field.keys) {
    const key = element(scale, "span", "", { class: "key" });
    element(key, "i").style.background = css(level);
    key.append(name);
  }
}

function start(context) {
  const renderer = new THREE.WebGLRenderer({ canvas, context });
  renderer.setClearColor(0xffffff);
  const camera = new THREE.OrthographicCamera(), loaded = [];
  let model, controls, flight, journey = 0;

  function drawMarks() {
    const layer = byId("marks"), [width, height] = [stage.clientWidth, stage.clientHeight];
    layer.replaceChildren();
    for (const { style: name, points, label } of flight?.marks ?? []) {
      const style = model.styles[name], rim = style.colour === "#000000" ? "white" : "#1c2733";
      const flat = points.map((at) => vector(at).project(camera)).map((p) => [(1 + p.x) * width / 2, (1 - p.y) * height / 2]);
      const [x, y] = flat.at(-1);
      if (!style.symbol)
        for (const [stroke, more] of [[rim, 1.5], [style.colour, 0]])
          element(layer, "polyline", "", { points: flat.join(" "), fill: "none", stroke, "stroke-width": style.size + more });
      else if (style.size) element(layer, "circle", "", { cx: x, cy: y, r: style.size * 0.6, fill: style.colour, stroke: rim });
      const drop = name === "reading" ? 52 : 0;
      if (drop) element(layer, "polyline", "", { points: `${x},${y + 6} ${x},${y + drop - 12}`, stroke: "#1c2733" });
      if (label) element(layer, "text", label, { x, y: y + (drop || (name === "number" ? 4 : -10)), "text-anchor": "middle" });
    }
    ["x", "y", "z"].forEach((name, axis) => {
      const way = new THREE.Vector3().setComponent(axis, 1).transformDirection(camera.matrixWorldInverse);
      const end = (reach) => [40 + reach * way.x, height - 40 - reach * way.y];
      element(layer, "polyline", "", { points: `${end(0)} ${end(24)}`, stroke: "#1c2733" });
      element(layer, "text", name, { x: end(32)[0], y: end(32)[1] + 3, "text-anchor": "middle" });
    });
  }

  function draw() {
    const [width, height] = [stage.clientWidth, stage.clientHeight], least = Math.min(width, height);
    if (!model || !least) return;
    // Two pixels for one smooth the lines. Some drivers' own smoothing lets hidden lines show through.
    if (canvas.width !== 2 * width || canvas.height !== 2 * height) renderer.setDrawingBufferSize(width, height, 2);
    const reach = model.whole.radius, [right, top] = [reach * width / least, reach * height / least];
    Object.assign(camera, { left: -right, right, top, bottom: -top, near: 0, far: 6 * reach }).updateProjectionMatrix();
    uniforms.ball.value.set(...(flight?.at ?? [0, 0, 0]), flight && byId("near").checked ? 1.2 * flight.radius : 0);
    const cut = byId("axis").value, axis = cut.slice(1), sign = cut[0] === "-" ? -1 : 1;
    uniforms.plane.value.set(0, 0, 0, 1);
    if (cut) {
      uniforms.plane.value[axis] = sign;
      uniforms.plane.value.w = sign * THREE.MathUtils.lerp(model.box.min[axis], model.box.max[axis], +byId("cut").value + 1e-4);
    }
    model.scene.children[1].visible = byId("beams").checked;
    renderer.render(model.scene, camera);
    drawMarks();
    stage.dataset.target = controls.target.toArray().map(Math.round);
  }

  function colour() {
    const index = byId("field").selectedIndex, field = model.fields[index], quads = model.counts[0];
    field.palette.forEach((rgb, level) => uniforms.palette.value.image.data.set(rgb, 4 * level));
    uniforms.palette.value.needsUpdate = true;
    const hidden = model.members.filter((_, part) => !byId("parts").children[part].firstChild.checked);
    const [plates, beams] = model.scene.children.map((child) => child.geometry.attributes.level);
    model.levels[index].forEach((own, i) => {
      const level = hidden.some((members) => members[i]) ? HIDDEN : own;
      if (i < quads) plates.array.fill(level, 6 * i, 6 * i + 6);
      else beams.array.fill(level, 2 * (i - quads), 2 * (i - quads) + 2);
    });
    plates.needsUpdate = beams.needsUpdate = true;
    showScale(field);
    draw();
  }

  function move(target, radius, eye, duration) {
    const own = ++journey, began = performance.now(), zoom = camera.zoom, from = controls.target.clone();
    const way = camera.position.clone().sub(from).normalize(), turn = new THREE.Quaternion().setFromUnitVectors(way, eye);
    const step = () => {
      if (own !== journey) return;
      const done = duration ? Math.min((performance.now() - began) / duration, 1) : 1, share = done * done * (3 - 2 * done);
      camera.zoom = zoom * (model.whole.radius / radius / zoom) ** share;
      controls.target.lerpVectors(from, target, camera.zoom > zoom ? 1 - (1 - share) ** 4 : share ** 4);
      const now = way.clone().applyQuaternion(new THREE.Quaternion().slerp(turn, share));
      camera.position.copy(controls.target).addScaledVector(now, 3 * model.whole.radius);
      if (!controls.update()) draw();
      if (done < 1) requestAnimationFrame(step);
    };
    step();
  }

  const calm = () => (matchMedia("(prefers-reduced-motion)").matches ? 0 : 700);

  function whole(duration) {
    flight = null;
    byId("said").textContent = HINT;
    byId("axis").value = model.cut;
    move(model.whole.center, model.whole.radius, vector(model.eye), duration);
  }

  async function open(index) {
    const own = await (loaded[index] ??= built(models[index]));
    if (own === model) return;
    model = own;
    byId("model").value = index;
    byId("field").replaceChildren(...model.fields.map((field) => new Option(field.title, field.key)));
    byId("parts").replaceChildren();
    for (const [name] of model.parts) {
      const label = element(byId("parts"), "label");
      element(label, "input", "", { type: "checkbox", checked: "" });
      label.append(name);
    }
    controls?.dispose();
    camera.up.copy(vector(model.up));
    camera.position.copy(vector(model.eye));
    controls = Object.assign(new OrbitControls(camera, canvas), { zoomToCursor: true });
    controls.addEventListener("change", draw);
    controls.addEventListener("start", () => journey++);
    whole(0);
    colour();
  }

  async function fly(source) {
    const [index, place] = source.dataset.fly.split(":").map(Number);
    if (!models[index]) return;
    await open(index);
    document.querySelector(".chosen")?.classList.remove("chosen");
    source.classList.add("chosen");
    flight = { radius: Math.min(model.whole.radius / 4, 2000), eye: model.eye, ...model.flights[place] };
    byId("said").textContent = flight.name;
    if (model.fields.some((field) => field.key === flight.field)) byId("field").value = flight.field;
    byId("axis").value = "";
    colour();
    move(vector(flight.at), (flight.field === "damage" ? 0.8 : 1.1) * flight.radius, vector(flight.eye), calm());
    if (getComputedStyle(byId("space")).position !== "fixed") byId("space").scrollIntoView();
  }

  for (const type of ["click", "keydown"])
    document.addEventListener(type, (event) => {
      const source = event.target.closest?.("[data-fly]");
      if (source && (type === "click" || event.key === "Enter")) fly(source);
    });
  models.forEach((one, index) => one && byId("model").add(new Option(one.name, index)));
  byId("model").hidden = byId("model").length < 2;
  byId("model").onchange = () => open(+byId("model").value);
  byId("field").onchange = byId("parts").onchange = colour;
  byId("beams").onchange = byId("near").onchange = byId("axis").onchange = byId("cut").oninput = draw;
  byId("whole").onclick = () => whole(calm());
  new ResizeObserver(draw).observe(stage);
  open(models.findIndex(Boolean));
}

const context = canvas.getContext("webgl2", { antialias: false });
if (context) start(context);
else {
  // The tables get the width that the view would have had.
  document.querySelector(".with-space").classList.remove("with-space");
  for (const part of document.querySelectorAll("#space, button[data-fly]")) part.remove();
  for (const row of document.querySelectorAll("[data-fly]")) row.removeAttribute("data-fly");
  const said = "This browser has no WebGL 2, so there is no 3D view. The pictures show the same.";
  element(document.querySelector("main > header"), "p", said, { class: "note" });
}
