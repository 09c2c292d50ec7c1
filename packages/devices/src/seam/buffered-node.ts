// A hardware gain acts at once on the samples that a node has buffered, and a software gain only on later ones.
// This lets a device order the two. Control thread only.
import type { MediaNode } from '@pipeloom/graph';

/** `resume` is after a suspend of the system. A node that was not running cannot notice one, and says `start`. */
export type WakeCause = 'start' | 'resume';

/** Its promises never reject, and also resolve when the node is not running, stops or ends. */
export interface BufferedNode {
  /**
   * Playback: resolves once all that the node made before the call has been heard. Capture: once all that the
   * hardware had recorded before the call has left the node's buffer.
   */
  drain(): Promise<void>;
  /** Drops all that is buffered, between the same two cycles in which Props of the same tick take effect. */
  flush(): Promise<void>;
  /** The hardware runs only after the listener, and with the Props that it sets. Returns what removes it. */
  onWake(listener: (cause: WakeCause) => void): () => void;
}

export function isBuffered(node: MediaNode): node is MediaNode & BufferedNode {
  return 'drain' in node && 'flush' in node && 'onWake' in node;
}
