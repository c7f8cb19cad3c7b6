import fc from "npm:fast-check@4.3.0";

// Every property test sees the same cases on every run.
fc.configureGlobal({ seed: 20261221 });

export { fc };
