/*! A bundle of this file holds proj4 (MIT), with mgrs and wkt-parser (MIT), and geotiff-geokeys-to-proj4 (BSD-3-Clause, by
matafokka), whose tables are derived from the EPSG Dataset of the International Association of Oil & Gas Producers. */
// CommonJS is the one way to load a library at first use, and synchronously, both under Node and in a bundle.
exports.loadProj4 = () => require("proj4/dist/proj4.js");
exports.loadGeoKeys = () => require("geotiff-geokeys-to-proj4");
