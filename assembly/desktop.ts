// The desktop build: the meter, and single blocks for the laboratory. An instance serves one of them at a time.
export * from "./classic-detectors/exports";
export * from "./frequency/exports";
export * from "./meter/exports";
export * from "./power/exports";
export * from "./power/streamed-exports";
export * from "./segments/exports";
export * from "./vectors/exports";
export * from "./wavelets/exports";
