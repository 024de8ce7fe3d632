// Connect HOST PORT MYCALL NODE COMMAND: runs one command on a DX cluster by radio, through a KISS TNC on TCP.
using System.Text;
using DxNode.Ax25.Stations;
using DxNode.Kiss.Lines;
using DxNode.Kiss.Tncs;

var tnc = new Tnc(new TcpAddress(args[0], int.Parse(args[1])), new TncOptions(), TimeProvider.System);
await using var station = new PacketStation(args[2], frame => tnc.Send(0, frame));
tnc.Received += (_, frame) => station.Receive(frame);
using var stop = new CancellationTokenSource();
var line = tnc.Line.RunAsync(stop.Token);

await using var link = await station.ConnectAsync(args[3], stop.Token);
await link.WriteAsync(Encoding.ASCII.GetBytes($"{args[4]}\rbye\r"));
Console.Write((await new StreamReader(link).ReadToEndAsync()).ReplaceLineEndings());
await Task.WhenAll(stop.CancelAsync(), line);
