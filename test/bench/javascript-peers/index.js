// The peers behind one signature: (image, kernel) → a function that convolves them and returns flat data.
import { createRequire } from "node:module";
import * as matrixConvolution from "ml-matrix-convolution";

const cv = await createRequire(import.meta.url)("@techstark/opencv-js");

const rowsOf = ({ data, shape: [height, width] }) =>
  Array.from({ length: height }, (_, y) => Array.from(data.subarray(y * width, (y + 1) * width)));

function matrixOf({ data, shape }) {
  const matrix = new cv.Mat(shape[0], shape[1], cv.CV_64F);
  matrix.data64F.set(data);
  return matrix;
}

/** The image is copied in beforehand and the result is left in OpenCV's memory, so that only its filter is timed. */
function inOpenCv(image, filter) {
  const [source, target] = [matrixOf(image), new cv.Mat()];
  return () => {
    filter(source, target);
    return target.data64F;
  };
}

export function openCvCalls(image, kernel, isSeparable) {
  const flipped = matrixOf({ data: kernel.data.toReversed(), shape: kernel.shape });
  const edge = [new cv.Point(-1, -1), 0, cv.BORDER_CONSTANT];
  const calls = { filter2D: inOpenCv(image, (source, target) => cv.filter2D(source, target, -1, flipped, ...edge)) };
  if (isSeparable) {
    const sums = rowsOf(kernel).map((row) => row.reduce((sum, tap) => sum + tap));
    const vector = matrixOf({ data: sums, shape: [sums.length, 1] });
    calls.sepFilter2D = inOpenCv(image, (source, target) =>
      cv.sepFilter2D(source, target, -1, vector, vector, ...edge),
    );
  }
  return calls;
}

export function matrixConvolutionCalls(image, kernel) {
  const size = { rows: image.shape[0], cols: image.shape[1] };
  const taps = rowsOf(kernel);
  const calls = { fft: () => matrixConvolution.fft(image.data, taps, size) };
  // Its direct sum takes a minute or more with larger kernels.
  if (kernel.data.length <= 100) calls.direct = () => matrixConvolution.direct(image.data, taps, size);
  return calls;
}
