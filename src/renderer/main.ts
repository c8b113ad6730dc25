// The window is a Svelte application. Its folders reach the engine only through connection/, so the same code runs
// in Electron and in a browser.
import { mount } from "svelte";
import "./design/base.css";
import App from "./shell/App.svelte";

mount(App, { target: document.body });
