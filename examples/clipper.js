// The part of filter.js that runs on the data thread.
export default ({ channels, options: { limit } }) =>
  (inputs, outputs, frames) => {
    for (let channel = 0; channel < channels; channel++) {
      for (let at = 0; at < frames; at++) {
        outputs[channel][at] = Math.max(-limit, Math.min(limit, inputs[channel][at]));
      }
    }
  };
