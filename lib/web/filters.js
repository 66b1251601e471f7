// ffconv for JavaScript arrays. `module` is what loadFfconv() of ffconv.js gives.
"use strict";

class Filters {
  constructor(module) {
    this.module = module;
  }

  // Gives `length` samples of the exact convolution of two Float32Arrays.
  convolve(samples, taps, length) {
    return this.#withCleanup((later) => {
      const c = this.module;
      const plan = this.#create((result) =>
        c._ffconv_plan_1d(result, this.#copyIn(taps, later), taps.length, Infinity, 0, 0), later);
      later(() => c._ffconv_plan_destroy(plan));
      const stream = this.#create((result) => c._ffconv_stream_create(result, plan), later);
      later(() => c._ffconv_stream_destroy(stream));

      const signal = new Float32Array(length);
      signal.set(samples.subarray(0, length));
      const address = this.#copyIn(signal, later);
      c._ffconv_process(stream, address, address, length);
      return this.#copyOut(address, signal);
    });
  }

  // Filters an ImageData with a square kernel, to an SNR of `minSnr` dB, and gives a new one.
  filterPicture({ data, width, height }, taps, minSnr) {
    return this.#withCleanup((later) => {
      const c = this.module;
      const side = Math.sqrt(taps.length);
      const plan = this.#create((result) =>
        c._ffconv_plan_2d(result, this.#copyIn(taps, later), side, side, minSnr), later);
      later(() => c._ffconv_plan_destroy(plan));

      const [input, output] = [this.#copyIn(data, later), this.#allocate(data.length, later)];
      const [channels, uint8, symmetricBorder, threads] = [4, 0, 4, 1];
      this.#check(c._ffconv_apply(plan, input, 4 * width, output, 4 * width, width, height,
        channels, uint8, symmetricBorder, threads));
      return new ImageData(this.#copyOut(output, new Uint8ClampedArray(data.length)), width);
    });
  }

  #withCleanup(work) {
    const steps = [];
    try {
      return work((step) => steps.unshift(step));
    } finally {
      steps.forEach((step) => step());
    }
  }

  #check(status) {
    if (status !== 0) throw new Error(this.module.UTF8ToString(this.module._ffconv_error(status)));
  }

  #allocate(bytes, later) {
    const address = this.module._malloc(bytes);
    if (address === 0) throw new Error("There is not enough memory.");
    later(() => this.module._free(address));
    return address;
  }

  #create(call, later) {
    const result = this.#allocate(4, later);
    this.#check(call(result));
    return this.module.HEAPU32[result / 4];
  }

  // Memory may grow in any call, so no view of it is kept.
  #copyIn(array, later) {
    const address = this.#allocate(array.byteLength, later);
    this.module.HEAPU8.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  #copyOut(address, array) {
    array.set(new array.constructor(this.module.HEAPU8.buffer, address, array.length));
    return array;
  }
}
