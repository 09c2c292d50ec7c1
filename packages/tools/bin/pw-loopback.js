#!/usr/bin/env node
import { runTool } from '../dist/cli/run-tool.js';
import { main } from '../dist/pw-loopback/main.js';

await runTool('pw-loopback', main);
