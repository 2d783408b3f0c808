import { kernelLaps } from "../../bench/kernel-race.js";

for (const lap of kernelLaps(3)) postMessage(lap);
postMessage(null);
