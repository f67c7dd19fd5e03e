export { cournot } from "./cournot.js";
export { fathi } from "./fathi.js";
export { randomGame } from "./game.js";
export { harkerPang } from "./harker-pang.js";
export { murty, murtyLcp } from "./murty.js";
export { obstacle } from "./obstacle.js";
export { randomMonotone } from "./random-monotone.js";
export { braess, traffic } from "./traffic.js";
