using DxNode.Appliance.Cli.Card;
using DxNode.Appliance.Cli.Doctor;
using DxNode.Appliance.Cli.Setup;
using DxNode.Appliance.Console;
using DxNode.Appliance.Hosting;
using DxNode.Engine;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary>The program's subcommands.</summary>
internal static class CommandLine
{
    private const string Usage = """
        dxnode: a DX cluster node for packet radio and telnet

        Usage:
          dxnode run [--config FILE] [--data DIR]       run the node; also the default
          dxnode listen --tnc DEVICE|tcp://HOST:PORT    print the spots that a receiver hears, and serve
                        [--serial-baud N]               them to a logging program on 127.0.0.1:7300; never
                        [--air-baud N] [--from CALL]    transmits. With --from it takes only that station's
                        [--telnet ADDRESS:PORT]         spots, and its time if this clock is in doubt.
                        [--data DIR]                    Its own DIR is ~/.local/share/dxnode-listen
          dxnode import dxspider|clx OLD [--dry-run]    take over the data in that program's directory;
                        [--config FILE] [--data DIR]    clx also takes --call CALL
          dxnode console [--data DIR] [-c COMMAND]...   be the sysop of a running node
          dxnode check [--config FILE] [--data DIR]     find faults in the configuration and tables
          dxnode setup [--config FILE] [--data DIR]     ask for call, locator and TNC, and write them down
          dxnode doctor [--config FILE] [--data DIR]    check devices, ports, clock, disk and links
          dxnode offline [--config FILE] [--data DIR]   tell telnet callers that the node is down
          dxnode backup [ARCHIVE] [--data DIR]          write DIR to a .tar.gz; the node may be running
          dxnode restore ARCHIVE [--data DIR]           put a backup or a daily copy in place
          dxnode card TXT [--data DIR]                  check the dxnode.txt of a card image
          dxnode --help | --version

        DIR holds the database and the files that you edit. It is /var/lib/dxnode if that
        exists, else ~/.local/share/dxnode. FILE is DIR/dxnode.toml if that exists, else
        /etc/dxnode/dxnode.toml. With neither, the node is N0CALL, listens on this machine
        only (port 7300) and never transmits.

        Setup asks nothing if it is given any of --call CALL, --sysop CALL, --locator LOCATOR,
        --qth PLACE, --tnc DEVICE|tcp://HOST:PORT|none, --tnc-type KIND, --serial-baud N,
        --air-baud N and --telnet local|all|none|ADDRESS:PORT. What is not given stays as it is.

        With -c, the console prints the replies and leaves; it stops at a command that fails.
        Exit status: 0 success, 1 failure, 2 wrong usage.
        """;

    private static readonly Subcommand Listen = new("listen", ListenCommand.Flags, ListenCommand.Run);

    private static Subcommand[] Subcommands =>
    [
        new("run", ["--config", "--data"], RunNode),
        Listen,
        new("console", ["--data", "-c"], (options, output) => ConsoleClient.Run(options.Data, options.Commands, output)),
        new("check", ["--config", "--data"], CheckCommand.Run),
        new("setup", ["--config", "--data", .. Interview.Flags], SetupCommand.Run),
        new("doctor", ["--config", "--data"], DoctorCommand.Run),
        new("offline", ["--config", "--data"], OfflineCommand.Run),
        new("backup", ["--config", "--data"], BackupCommands.Write, TakesFile: true),
        new("restore", ["--data"], BackupCommands.Read, TakesFile: true),
        new("card", ["--data", "--out"], CardCommand.Run, TakesFile: true),
        new("card-questions", ["--data", "--out"], CardQuestions.Run, TakesFile: true),
    ];

    public static int Run(string[] args, TextWriter output, TextWriter errors)
    {
        if (args is ["help", ..] || args.Any(argument => argument is "--help" or "-h"))
        {
            output.WriteLine(Usage);
            return 0;
        }

        if (args is ["--version" or "version"])
        {
            output.WriteLine($"dxnode {NodeSettings.Version}");
            return 0;
        }

        try
        {
            // The Windows build is trimmed to what this reaches.
            if (OperatingSystem.IsWindows())
            {
                Listen.Run(args is ["listen", .. var flags]
                    ? new Options(flags, Listen.Flags)
                    : throw new UsageException("on Windows there is only one command, as in: dxnode listen --tnc COM3"), output);
                return 0;
            }

            if (args is ["import", .. var operands])
            {
                ImportCommand.Run(operands, output);
                return 0;
            }

            string[] words = args is [[not '-', ..], ..] ? args : ["run", .. args];
            var subcommand = Array.Find(Subcommands, known => known.Name == words[0]) ?? throw new UsageException(
                $"there is no command '{words[0]}'."
                + Spelling.Hint(words[0], Subcommands.Select(known => known.Name).Append("import")));
            subcommand.Run(new Options(words[1..], subcommand.Flags, subcommand.TakesFile), output);
            return 0;
        }
        catch (UsageException fault)
        {
            errors.WriteLine($"dxnode: {fault.Message}\nTry dxnode --help.");
            return 2;
        }
        catch (RefusalException fault)
        {
            errors.WriteLine(fault.Message);
            return 1;
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException missing)
        {
            errors.WriteLine(Libraries.Trouble(Libraries.Sqlite) ?? missing.Message.Split('\n')[0]);
            return 1;
        }
        catch (PowerOffException)
        {
            return PowerOffException.Status;
        }
    }

    private static void RunNode(Options options, TextWriter output)
    {
        var configuration = Configuration.Load(options.Config, options.Data);
        Libraries.Demand(configuration.UsesSerialDevices);
        DaemonProcess.Run(configuration, output);
    }

    private sealed record Subcommand(string Name, string[] Flags, Action<Options, TextWriter> Run, bool TakesFile = false);
}
