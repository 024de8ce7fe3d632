using DxNode.Appliance.Cli;

return CommandLine.Run(args, Console.Out, Console.Error);
