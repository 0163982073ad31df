// What dynalite's launcher uses of its packages, which are installed only where it runs.
declare module "dynalite" {
  import type { Server } from "node:http";

  function dynalite(options: { path?: string; createTableMs: number; deleteTableMs: number; updateTableMs: number }): Server;
  export = dynalite;
}

declare module "level" {
  export class Level {
    constructor(path: string);
    open(): Promise<void>;
    close(): Promise<void>;
  }
}
