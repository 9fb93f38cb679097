// A click on the map fills the form's latitude and longitude, and typing them moves the mark.
import { baseMap, element } from "./base.js";

for (const root of document.querySelectorAll("[data-point-picker]")) {
  const inputs = ["latitude", "longitude"].map((name) => {
    const selector = `input[name="${name}"]`;
    return root.closest("form")?.querySelector(selector) ?? document.querySelector(selector);
  });
  const { map, home } = baseMap(root);
  const icon = L.divIcon({ className: "pin", iconSize: [0, 0], html: element("span", "sign epicentre", "★") });
  const mark = L.marker([0, 0], { icon, draggable: true, keyboard: false });

  function follow() {
    const [latitude, longitude] = inputs.map((input) => Number(input.value.trim().replace(",", ".").replace("−", "-") || NaN));
    if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return mark.remove();
    mark.setLatLng([latitude, longitude]).addTo(map);
    if (!map.getBounds().contains(mark.getLatLng())) map.panTo(mark.getLatLng(), { animate: false });
  }

  function choose(place) {
    const { lat, lng } = place.wrap();
    [lat, lng].forEach((degrees, index) => { inputs[index].value = degrees.toFixed(2); });
    for (const input of inputs) for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
  }

  map.setView(L.latLngBounds(home).getCenter(), 5, { animate: false });
  follow();
  map.on("click", ({ latlng }) => choose(latlng));
  mark.on("dragend", () => choose(mark.getLatLng()));
  for (const input of inputs) input.addEventListener("input", follow);
}
