// A plugin is code for the data thread: a file named *.plugin.ts that exports `create`. Its definition lies in
// another file, which both halves import, and gives them the same types.
//
//   export const TONE: Plugin<ToneOptions, ToTone, FromTone> = definePlugin(new URL('tone.plugin.js', import.meta.url));
//   export const create: CreateProcessor<typeof TONE> = (host, options) => …      in tone.plugin.ts
//   new LocalNode({ processor: TONE.with(options), … })                           on the control thread
import { fileURLToPath } from 'node:url';

/** A `processor` is the whole render half of a node. An `endpoint` is the far side of an audio adapter. */
export type Role = 'processor' | 'endpoint';

declare const types: unique symbol;

/** A plugin with its options, as plain data that can cross to the data thread. */
export interface PluginUse<ToRender, FromRender, Kind extends Role = 'processor'> {
  readonly path: string;
  /** `Plugin.with` has checked them, and only the plugin's `create` reads them. */
  readonly options: unknown;
  /** For the compiler alone. */
  readonly [types]?: (message: ToRender) => [FromRender, Kind];
}

/** Options and messages are plain data. `never` stands for no messages in that direction. */
export interface Plugin<Options, ToRender = never, FromRender = never, Kind extends Role = 'processor'> {
  readonly with: (options: Options) => PluginUse<ToRender, FromRender, Kind>;
}

export type EndpointPlugin<Options, ToRender = never, FromRender = never> = Plugin<
  Options,
  ToRender,
  FromRender,
  'endpoint'
>;

/** A render half that is sent messages must take them. */
export type Receiving<ToRender> = [ToRender] extends [never]
  ? object
  : { readonly receive: (message: ToRender) => void };

export function definePlugin<Options, ToRender = never, FromRender = never, Kind extends Role = 'processor'>(
  url: URL,
): Plugin<Options, ToRender, FromRender, Kind> {
  return { with: (options) => ({ path: builtPath(url), options }) };
}

/** The data thread loads only built code, even where a test runner loads the control half from its source. */
export function builtPath(url: URL): string {
  return fileURLToPath(url).replace(/\/src\/(?!.*\/(src|dist|test)\/)(?=.*\.js$)/, '/dist/');
}
