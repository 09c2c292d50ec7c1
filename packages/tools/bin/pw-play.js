#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-cat/main.js';

await runTool('pw-play', main);
