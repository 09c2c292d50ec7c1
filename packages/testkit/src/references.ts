// Where scripts/fetch-references.mjs unpacked Debian's programs, and what they need to run from there.
import { existsSync } from 'node:fs';
import { homedir, machine } from 'node:os';
import { join } from 'node:path';
import { refuseInUnitTest } from './project.js';

/** `current` has PipeWire 1.4.2 and all clients, `pipewire-0.3` PipeWire 0.3.65, and `qemu` a machine to boot. */
export type Release = 'current' | 'pipewire-0.3' | 'qemu';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'pipeloom', 'references');
const TRIPLET = `${machine()}-linux-gnu`;

/** The full path of a file of Debian's, such as `usr/lib/ladspa/amp.so`. Throws if it is not there. */
export function referencePath(path: string, release: Release = 'current'): string {
  refuseInUnitTest(`use ${path} of the references`);
  const full = join(CACHE, release, path);
  if (!existsSync(full)) {
    throw new Error(
      `${full} is missing: add its package to scripts/references.list and run "npm run references"`,
    );
  }
  return full;
}

/** The same for a path below Debian's folder of libraries, such as `libsndfile.so.1`. */
export function referenceLibrary(path: string, release: Release = 'current'): string {
  return referencePath(join('usr/lib', TRIPLET, path), release);
}

/** The variables with which Debian's libraries find each other, their plugins and their data. */
export function referenceEnvironment(release: Release): Record<string, string> {
  const libraries = [
    ...(release === 'current' ? [] : [referenceLibrary('.', release)]),
    ...['.', 'pulseaudio', 'blas', 'lapack', 'pipewire-0.3'].map((folder) => referenceLibrary(folder)),
    referencePath(join('lib', TRIPLET)),
  ];
  // PipeWire's modules link to each other, so they must all come from one release.
  if (release !== 'current') libraries.unshift(referenceLibrary('pipewire-0.3', release));
  return {
    LD_LIBRARY_PATH: libraries.join(':'),
    SPA_PLUGIN_DIR: referenceLibrary('spa-0.2', release),
    PIPEWIRE_MODULE_DIR: referenceLibrary('pipewire-0.3', release),
    WIREPLUMBER_MODULE_DIR: referenceLibrary('wireplumber-0.5'),
    WIREPLUMBER_DATA_DIR: referencePath('usr/share/wireplumber'),
    ALSA_CONFIG_DIR: referencePath('usr/share/alsa'),
    ALSA_PLUGIN_DIR: referenceLibrary('alsa-lib'),
    LADSPA_PATH: referencePath('usr/lib/ladspa'),
    GST_PLUGIN_SYSTEM_PATH_1_0: referenceLibrary('gstreamer-1.0'),
    GST_PLUGIN_SCANNER_1_0: referenceLibrary('gstreamer1.0/gstreamer-1.0/gst-plugin-scanner'),
    GST_REGISTRY_1_0: join(CACHE, 'gstreamer-registry.bin'),
    LTDL_LIBRARY_PATH: referenceLibrary('sox'),
  };
}

/** A folder beside the references, for what is built from them. */
export const PROBE_CACHE: string = join(CACHE, 'probes');
