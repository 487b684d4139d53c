using IpmGpu;
using IpmGpu.Devices;
using IpmGpu.Output;

ModelScenario scenario = new ScenarioOverrides { Draws = 8 }.ApplyTo(ModelScenario.Load(args[0]));
scenario.RunForecast(args[1], new OutputOptions { Folder = args[2] }, new RunOptions { Device = DeviceKind.Cpu });
