#!/usr/bin/env node
import { main } from '../../../lib/pw-cat.js';
import { runTool } from '../../../lib/run-tool.js';

await runTool('pw-midiplay', main);
