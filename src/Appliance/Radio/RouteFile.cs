using DxNode.Ax25.Frames;
using DxNode.Ax25.NetRom;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio;

/// <summary>Keeps the learnt NET/ROM routes across a restart, one a line. It is written only after a route has changed.</summary>
internal sealed class RouteFile
{
    public const string Name = "netrom-routes";

    // Qualities drift with every broadcast of a large network, and flash wears.
    private static readonly TimeSpan FirstDelay = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LeastInterval = TimeSpan.FromMinutes(15);

    private readonly string path;
    private readonly RadioStack stack;
    private readonly IWorker worker;
    private readonly LoopTimer timer;
    private TimeSpan notBefore;
    private long savedRevision;

    public RouteFile(string path, RadioStack stack, EventLoop loop, IWorker worker)
    {
        (this.path, this.stack, this.worker) = (path, stack, worker);
        timer = loop.CreateTimer(() => loop.Spawn(SaveAsync));
        stack.Advanced += () =>
        {
            if (stack.NetRom is { } netRom && netRom.Table.Revision != savedRevision && !timer.IsRunning)
            {
                timer.StartAt(notBefore > loop.Now + FirstDelay ? notBefore : loop.Now + FirstDelay);
            }
        };
    }

    /// <summary>
    /// Lines that are damaged or name a port that has gone are passed over: broadcasts will bring the routes back.
    /// </summary>
    public void Load()
    {
        if (stack.NetRom is not { } netRom)
        {
            return;
        }

        try
        {
            foreach (var words in File.Exists(path) ? File.ReadLines(path).Select(UserText.Words) : [])
            {
                Restore(netRom, words);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            stack.Log.Warning($"The NET/ROM routes cannot be read, and will be learnt again: {fault.Message}");
        }

        savedRevision = netRom.Table.Revision;
    }

    public async Task SaveAsync()
    {
        timer.Stop();
        if (stack.NetRom is not { } netRom || savedRevision == netRom.Table.Revision)
        {
            return;
        }

        (savedRevision, notBefore) = (netRom.Table.Revision, stack.Now + LeastInterval);
        string[] lines =
        [
            "# port neighbour destination quality obsolescence alias",
            .. from destination in netRom.Table.Destinations
               from route in destination.Routes
               where route is { Locked: false, Quality: > 0 }
               select $"{stack.PortOf(route.Neighbour.Port).Name} {route.Neighbour.Call} {destination.Call} {route.Quality} "
                   + $"{route.Obsolescence} {destination.Alias}",
        ];
        try
        {
            await worker.RunAsync(() => SyncedFile.Replace(path, lines));
        }
        catch (RefusalException fault)
        {
            savedRevision = -1;
            stack.Log.Warning($"The NET/ROM routes cannot be saved: {fault.Message}");
        }
    }

    private void Restore(NetRomNode netRom, string[] words)
    {
        if (words.Length >= 5 && stack.Ports.FirstOrDefault(port => port.Settings.IsNamed(words[0])) is { } port
            && Address.TryParse(words[1], out var neighbour) && Address.TryParse(words[2], out var call)
            && UserText.TryNumber(words[3], out var quality) && UserText.TryNumber(words[4], out var obsolescence))
        {
            var alias = Columns.Cut(UserText.Clean(words.ElementAtOrDefault(5) ?? ""), 6);
            netRom.Restore(call, alias, port.Port, neighbour, quality, obsolescence);
        }
    }
}
