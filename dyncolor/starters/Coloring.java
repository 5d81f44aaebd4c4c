// A dynamic coloring by first fit. Put your own algorithm behind insert, delete and color.
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

public class Coloring {
    private final List<Set<Integer>> neighbors = new ArrayList<>();
    private final int[] colors;

    /** A run begins with the vertices 0..n-1 and no edge. No degree will pass maxDegree. */
    Coloring(int n, int maxDegree, int seed) {
        for (int v = 0; v < n; v++) neighbors.add(new HashSet<>());
        colors = new int[n];
    }

    void insert(int u, int v) {
        neighbors.get(u).add(v);
        neighbors.get(v).add(u);
        if (colors[u] != colors[v]) return;
        Set<Integer> taken = new HashSet<>();
        for (int w : neighbors.get(v)) taken.add(colors[w]);
        colors[v] = 0;
        while (taken.contains(colors[v])) colors[v]++;
    }

    void delete(int u, int v) {
        neighbors.get(u).remove(v);
        neighbors.get(v).remove(u);
    }

    int color(int v) {
        return colors[v];
    }

    /** The line protocol: one reply for each request. */
    public static void main(String[] arguments) throws IOException {
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in));
        OutputStream replies = new FileOutputStream(FileDescriptor.out);
        System.setOut(System.err); // what the algorithm prints is no reply
        Coloring coloring = null;
        Integer[] told = {}; // the color that "diff" last gave each vertex
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.trim().split(" ");
            int[] numbers = new int[words.length - 1];
            for (int i = 0; i < numbers.length; i++) numbers[i] = Integer.parseInt(words[i + 1]);
            StringBuilder reply = new StringBuilder();
            switch (words[0]) {
                case "init":
                    coloring = new Coloring(numbers[0], numbers[1], numbers[2]);
                    told = new Integer[numbers[0]];
                    reply.append("ok vertex color diff");
                    break;
                case "+":
                    coloring.insert(numbers[0], numbers[1]);
                    reply.append("ok");
                    break;
                case "-":
                    coloring.delete(numbers[0], numbers[1]);
                    reply.append("ok");
                    break;
                case "color":
                    reply.append(coloring.color(numbers[0]));
                    break;
                case "colors":
                case "diff":
                    boolean all = words[0].equals("colors");
                    for (int v = 0; v < told.length; v++) {
                        int color = coloring.color(v);
                        if (!all && told[v] != null && told[v] == color) continue;
                        if (!all) told[v] = color;
                        reply.append(v).append(' ').append(color).append(' ');
                    }
                    break;
                default:
                    reply.append("error: no such request");
            }
            replies.write(reply.append('\n').toString().getBytes());
        }
    }
}
