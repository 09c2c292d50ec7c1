#!/usr/bin/env node
import { runTool } from '../cli/run-tool.js';
import { main } from '../pipeloom/main.js';

await runTool('pipeloom', main);
