import { LabIcon } from "@jupyterlab/ui-components";

/** A bell curve over samples, one of which is missing. The class jp-icon3 takes the theme's colour. */
export const convolutionIcon = new LabIcon({
  name: "nanvolve:convolution",
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
  <path class="jp-icon3" fill="#616161" stroke="#616161" stroke-width="2.2" stroke-linecap="round"
    d="M2 15c6.5 0 6-12 10-12s3.5 12 10 12"/>
  <path class="jp-icon3 jp-icon-selectable" fill="#616161" fill-rule="evenodd"
    d="M2 18h5v5H2zm15 0h5v5h-5zm-7.5 0h5v5h-5zm1.2 1.2v2.6h2.6v-2.6z"/>
</svg>`,
});
