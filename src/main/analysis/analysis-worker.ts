import { serveTasks } from "../base/serve-tasks.ts";
import { sampleLanes } from "./lanes/sample.ts";

const TASKS = { sampleLanes };

export type AnalysisTasks = typeof TASKS;

// A trap is an exception, and its stack trace would take longer than the invocation.
Error.stackTraceLimit = 0;
serveTasks(TASKS);
