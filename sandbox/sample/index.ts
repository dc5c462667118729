export { loadSample } from "./load";
export { sampleSetup } from "./setup";
