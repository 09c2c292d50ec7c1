// Adds the logs of the processes that a test used to its failure, and ends those that a test file leaves behind.
// It also tells testkit whether the test is a unit test.
import { TestEnvironment } from 'jest-environment-node';

const MOST_LOGS = 10;

export default class extends TestEnvironment {
  #children = new Set();

  constructor(config, context) {
    super(config, context);
    this.global.pipeloomProject = config.projectConfig.displayName?.name;
  }

  async setup() {
    await super.setup();
    this.global.pipeloomChildren = this.#children;
  }

  handleTestEvent(event) {
    if (event.name === 'test_start') {
      for (const child of this.#children) if (!child.running) this.#children.delete(child);
    } else if (event.name === 'test_fn_failure' || event.name === 'hook_failure') {
      const telling = [...this.#children].filter((child) => child.running || child.stderr !== '');
      const logs = telling.slice(0, MOST_LOGS).map((child) => child.describe());
      if (logs.length === 0) return;
      const text = `Processes:\n  ${logs.join('\n  ')}`;
      if (event.test) event.test.errors.push(Object.assign(new Error(text), { stack: text }));
      else process.stderr.write(`${text}\n`);
    }
  }

  async teardown() {
    await Promise.all([...this.#children].map((child) => child.destroy()));
    await super.teardown();
  }
}
