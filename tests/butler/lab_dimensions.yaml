# A laboratory's dimensions: studies hold samples, and samples are measured in assays.
namespace: lab
version: 1
skypix: # Every universe names its sky pixels, even one that never looks up.
  common: htm7
  htm: { class: lsst.sphgeom.HtmPixelization, max_level: 7 }
elements:
  study:
    governor: true
    keys: [{ name: name, type: string, length: 32 }]
  sample:
    requires: [study]
    keys: [{ name: id, type: int }, { name: label, type: string, length: 32 }]
    metadata: [{ name: site, type: string, length: 32 }, { name: depth_cm, type: float }]
  assay:
    keys: [{ name: name, type: string, length: 32 }]
