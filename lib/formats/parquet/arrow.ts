export * from "npm:@uwdata/flechette@2.8.1";
