#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/wpctl/main.js';

await runTool('wpctl', main);
