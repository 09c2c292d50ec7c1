// The body of the function that exports one variant. src/kernels.ts has the types.
auto kernels = Napi::Object::New(env);
ExportInts<Copy>(kernels, "copy");
ExportInts<Fill>(kernels, "fill");
ExportInts<Scale>(kernels, "scale");
ExportInts<Mix>(kernels, "mix");
ExportInts<Remix>(kernels, "remix");
ExportInts<Decode>(kernels, "decode");
ExportInts<Encode>(kernels, "encode");
ExportInts<Transfer>(kernels, "transfer");
ExportInts<Resample>(kernels, "resample");
ExportInts<InputFor>(kernels, "inputFor");
ExportInts<OutputWithin>(kernels, "outputWithin");
ExportInts<AdjustStep>(kernels, "adjustStep");
return kernels;
